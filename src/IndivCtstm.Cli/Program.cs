using System.Runtime.InteropServices;
using IndivCtstm.Cli;

Rehearsal.StartFor(args);
var (output, error) = StandardStreams.Open();
using var stop = new CancellationTokenSource();
using var interrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, Stop);
using var terminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, Stop);
var terminal = new Terminal(output, error)
{
    ShowsProgress = !Console.IsErrorRedirected && Environment.GetEnvironmentVariable("TERM") != "dumb",
    Cancellation = stop.Token,
};
return Commands.Run(args, terminal);

// Work that does not notice in time is cut short, which a result folder survives as it does any kill.
void Stop(PosixSignalContext signal)
{
    signal.Cancel = true;
    new Thread(() =>
    {
        Thread.Sleep(700);
        error.WriteLine(Commands.Stopped);
        Environment.Exit(Commands.Failure);
    })
    { IsBackground = true }.Start();
    stop.Cancel();
}
