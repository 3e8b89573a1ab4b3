"""What a change to a structural design standard does to the reliability index."""
