//! The build and the reader, through the library.

mod dense;
mod estimates;
mod formats;
mod near;
mod properties;
mod real_data;
mod shapes;
