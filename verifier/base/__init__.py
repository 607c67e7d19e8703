"""What every other package stands on: errors and places, files, numbers and result types."""
