fn main() -> std::process::ExitCode {
    satwatch::run()
}
