"""What goes into an import of an airline's files, and what comes back."""
