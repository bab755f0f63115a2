//! The specs are compiled into the binary, so adding or removing one must rebuild it.

fn main() {
    println!("cargo::rerun-if-changed=specs");
}
