"""What a server stores between runs."""
