fn main() -> std::process::ExitCode {
    fairsol::main()
}
