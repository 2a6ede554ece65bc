"""Direct CAN: the bench stands in for the CANi30 and CANo24 cassettes on both buses."""
