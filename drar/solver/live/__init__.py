"""What a live plan adds to the network: committed flights, waits, and slots to wait for."""
