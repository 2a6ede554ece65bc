"""A desk reached by VNC: a server on its computer, or a KVM over IP on its cables."""
