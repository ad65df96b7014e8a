"""Small example inputs."""
