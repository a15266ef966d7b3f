using System.Net;
using System.Net.Sockets;

namespace UPure.Tracking.Tests;

/// <summary>Ways for a server to go wrong.</summary>
internal static class Faults
{
    public static Reply Unavailable => Reply.Error(503, "TEMPORARILY_UNAVAILABLE", "Try later");

    public static Interceptor Silence { get; } = async (_, _, clientGone) =>
    {
        await Task.Delay(Timeout.Infinite, clientGone);
        return null;
    };

    /// <summary>Answers with <paramref name="reply"/> and stores nothing.</summary>
    public static Interceptor Answer(Reply? reply) => (_, _, _) => Task.FromResult(reply);

    extension(Interceptor fault)
    {
        /// <summary>Carries the request out, and then goes wrong.</summary>
        public Interceptor AfterStoring() => (request, store, clientGone) =>
        {
            store();
            return fault(request, store, clientGone);
        };

        public Interceptor When(Func<Request, bool> applies) =>
            (request, store, clientGone) =>
                applies(request) ? fault(request, store, clientGone) : Task.FromResult<Reply?>(store());

        public Interceptor Once(Func<Request, bool> applies)
        {
            int seen = 0;
            return fault.When(request => applies(request) && Interlocked.Increment(ref seen) == 1);
        }
    }
}

/// <summary>A loopback port that is ours and refuses connections.</summary>
internal sealed class DeadServer : IDisposable
{
    private readonly Socket socket = new(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp);

    public DeadServer() => socket.Bind(new IPEndPoint(IPAddress.Loopback, 0));

    public string Address => $"http://{socket.LocalEndPoint}";

    public void Dispose() => socket.Dispose();
}
