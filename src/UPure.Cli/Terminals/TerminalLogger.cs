using Microsoft.Extensions.Logging;

namespace UPure.Cli;

/// <summary>Sends the host's and the plugins' logs to the terminal.</summary>
internal sealed class TerminalLogger(Terminal terminal) : ILoggerProvider, ILogger
{
    public ILogger CreateLogger(string categoryName) => this;

    public bool IsEnabled(LogLevel logLevel) => logLevel >= LogLevel.Information;

    public IDisposable? BeginScope<TState>(TState state)
        where TState : notnull => null;

    public void Log<TState>(
        LogLevel logLevel, EventId eventId, TState state, Exception? exception, Func<TState, Exception?, string> formatter)
    {
        Action<string> write = logLevel switch
        {
            >= LogLevel.Error => terminal.Error,
            LogLevel.Warning => terminal.Warn,
            _ => terminal.Info,
        };
        write(formatter(state, exception));
    }

    public void Dispose()
    {
    }
}
