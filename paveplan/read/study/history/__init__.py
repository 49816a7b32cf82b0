"""What has happened since the inventory was made: work done, and newer surveys."""
