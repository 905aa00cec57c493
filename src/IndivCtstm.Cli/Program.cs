using System.Runtime.InteropServices;
using System.Text;
using IndivCtstm.Cli;

using var stop = new CancellationTokenSource();
using var interrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, Stop);
using var terminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, Stop);
if (OperatingSystem.IsWindows() && !(Console.IsOutputRedirected && Console.IsErrorRedirected))
{
    Console.OutputEncoding = Encoding.UTF8;
}

// The standard streams themselves: the same bytes in any locale, and no time spent setting the terminal up.
var terminal = new Terminal(Writer(Console.OpenStandardOutput()), Writer(Console.OpenStandardError()))
{
    ShowsProgress = !Console.IsErrorRedirected && Environment.GetEnvironmentVariable("TERM") != "dumb",
    Cancellation = stop.Token,
};
return Commands.Run(args, terminal);

static StreamWriter Writer(Stream stream) => new(stream, new UTF8Encoding(false)) { AutoFlush = true };

// Work that does not notice in time is cut short, which a result folder survives as it does any kill.
void Stop(PosixSignalContext signal)
{
    signal.Cancel = true;
    new Thread(() =>
    {
        Thread.Sleep(700);
        Console.Error.WriteLine(Commands.Stopped);
        Environment.Exit(Commands.Failure);
    })
    { IsBackground = true }.Start();
    stop.Cancel();
}
