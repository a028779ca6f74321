//! Turns the real-data tests on when `HYPERDIST_SHARED` names the folder that holds the data.

fn main() {
    println!("cargo::rerun-if-env-changed=HYPERDIST_SHARED");
    if std::env::var_os("HYPERDIST_SHARED").is_some_and(|path| !path.is_empty()) {
        println!("cargo::rustc-cfg=shared_data");
    }
}
