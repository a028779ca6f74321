//! The rows of every question, as the program prints them and as Arrow record batches.
