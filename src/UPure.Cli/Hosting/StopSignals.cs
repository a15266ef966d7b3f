using System.Runtime.InteropServices;

namespace UPure.Cli;

/// <summary>Turns the signals that would end the process into a cancellation. A second Ctrl+C ends it at once.</summary>
internal sealed class StopSignals : IDisposable
{
    private readonly CancellationTokenSource stop = new();
    private readonly PosixSignalRegistration[] registrations;
    private int interrupts;

    /// <param name="warnings">Whether a closed terminal's SIGHUP and a cluster's SIGUSR1 and SIGUSR2 count too.</param>
    public StopSignals(bool warnings = true)
    {
        PosixSignal[] signals = [PosixSignal.SIGINT, PosixSignal.SIGTERM, .. warnings ? Warnings : []];
        registrations = [.. signals.Select(signal => PosixSignalRegistration.Create(signal, Handle))];
    }

    public CancellationToken Token => stop.Token;

    // .NET has no names for the user's two signals, whose numbers differ between systems.
    private static PosixSignal[] Warnings =>
        OperatingSystem.IsWindows() ? [PosixSignal.SIGHUP]
        : OperatingSystem.IsMacOS() ? [PosixSignal.SIGHUP, (PosixSignal)30, (PosixSignal)31]
        : [PosixSignal.SIGHUP, (PosixSignal)10, (PosixSignal)12];

    public void Dispose()
    {
        Array.ForEach(registrations, registration => registration.Dispose());
        stop.Dispose();
    }

    private void Handle(PosixSignalContext signal)
    {
        signal.Cancel = signal.Signal != PosixSignal.SIGINT || Interlocked.Increment(ref interrupts) == 1;
        _ = stop.CancelAsync();
    }
}
