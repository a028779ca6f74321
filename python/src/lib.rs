//! The binding behind the Python package.
