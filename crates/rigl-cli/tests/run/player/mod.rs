//! The switches that a player sets over a program's head.

mod advice;
mod identity;
mod picture;
mod sections;
