"""What runs inside the sandbox. It arrives there as text, so it imports nothing else of ours."""
