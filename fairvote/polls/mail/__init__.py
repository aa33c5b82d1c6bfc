"""Optional mail: the addresses, who is told what, the messages' text, and sending them."""
