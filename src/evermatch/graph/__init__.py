"""What is stored: neighbour sets, mates and labels."""
