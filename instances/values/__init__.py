"""The smallest types, which everything uses: numbers, sequences, options and documents."""
