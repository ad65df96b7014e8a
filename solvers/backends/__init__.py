"""One module per back end. Only a worker process may import them."""
