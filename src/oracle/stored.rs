//! Where an oracle is stored, and saving it elsewhere.
