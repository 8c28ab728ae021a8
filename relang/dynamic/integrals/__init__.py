"""Small clusters with any lifetime laws, by numerical integration: `source.IntegralSource`."""
