"""The first day at a unit: tools that find out about a rig."""
