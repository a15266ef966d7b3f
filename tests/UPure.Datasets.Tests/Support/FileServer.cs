using System.Collections.Concurrent;
using System.Globalization;
using System.Net;
using System.Net.Sockets;
using System.Text;

namespace UPure.Datasets.Tests;

/// <summary>A loopback web server that gives the same bytes for every path, and can misbehave.</summary>
internal sealed class FileServer : IDisposable
{
    private readonly TcpListener listener = new(IPAddress.Loopback, 0);

    public FileServer(byte[] content)
    {
        listener.Start();
        _ = Task.Run(async () =>
        {
            while (true)
            {
                using var client = await listener.AcceptTcpClientAsync();
                Answer(client.GetStream(), content);
            }
        });
    }

    public Uri Address => new($"http://{listener.LocalEndpoint}/mirror/");

    public ConcurrentQueue<(string Path, int From)> Requests { get; } = [];

    /// <summary>It hangs up after this many bytes of each answer.</summary>
    public int BytesPerAnswer { get; init; } = int.MaxValue;

    public bool KnowsRanges { get; init; } = true;

    public bool IsMissing { get; init; }

    public void Dispose() => listener.Dispose();

    private void Answer(NetworkStream stream, byte[] content)
    {
        using var reader = new StreamReader(stream);
        string path = reader.ReadLine()!.Split(' ')[1];
        int from = 0;
        while (reader.ReadLine() is { Length: > 0 } header)
        {
            from = KnowsRanges && header.Split('=') is ["Range: bytes", var range]
                ? int.Parse(range[..^1], CultureInfo.InvariantCulture)
                : from;
        }

        Requests.Enqueue((path, from));
        byte[] body = IsMissing || from >= content.Length ? [] : content[from..];
        string status = IsMissing ? "404 Not Found"
            : from >= content.Length ? "416 Range Not Satisfiable"
            : from > 0 ? $"206 Partial Content\r\nContent-Range: bytes {from}-{content.Length - 1}/{content.Length}"
            : "200 OK";
        string head = $"HTTP/1.1 {status}\r\nContent-Length: {body.Length}\r\nConnection: close\r\n\r\n";
        stream.Write([.. Encoding.ASCII.GetBytes(head), .. body.Take(BytesPerAnswer)]);
    }
}
