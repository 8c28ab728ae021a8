"""What has no exact answer is simulated: `estimates.simulate`."""
