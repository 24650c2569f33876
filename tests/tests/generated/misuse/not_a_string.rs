regtwin::device!(gd30ws8663);

fn main() {}
