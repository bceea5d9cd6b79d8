mod material;
mod released;
mod texts;
