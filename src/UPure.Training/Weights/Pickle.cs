using System.Buffers.Binary;
using System.Text;

namespace UPure.Training;

/// <summary>
/// Whatever a pickle builds from a name: a note of the name and its arguments, with nothing looked up or called.
/// </summary>
internal sealed class PickledObject(string name, List<object?> arguments)
{
    public string Name => name;

    public List<object?> Arguments => arguments;

    /// <summary>Its entries as a dictionary, in the file's order. A key that is neither a text nor a number is lost.</summary>
    public OrderedDictionary<string, object?> Items => field ??= [];

    /// <summary>Its attributes.</summary>
    public object? State { get; set; }
}

/// <summary>
/// Parses the binary pickles of protocols 2 to 5 into numbers, texts, lists and <see cref="PickledObject"/>s. Razorvine.Pickle
/// cannot do this: it has one table of constructors for the whole process, and fails on a name that is not in it.
/// </summary>
internal sealed class Pickle
{
    /// <summary>The name of a reference to data outside the pickle.</summary>
    public const string Reference = "persistent id";

    private const int MaxOperations = 4_000_000;

    // Nothing is called either way. A file that asks for these was made to harm whoever loads it in Python, and its user should
    // know.
    private static readonly string[] Hostile =
    [
        "os.", "posix.", "nt.", "sys.", "subprocess.", "socket.", "shutil.", "runpy.", "importlib.", "pty.", "ctypes.", "pickle.",
        "_pickle.", "webbrowser.", "urllib.request.", "builtins.eval", "builtins.exec", "builtins.compile", "builtins.open",
        "builtins.__import__",
    ];
    private readonly List<object?> stack = [];
    private readonly Stack<int> marks = new();
    private readonly Dictionary<long, object?> memo = [];
    private readonly BinaryReader input;

    private Pickle(BinaryReader input) => this.input = input;

    /// <param name="stream">Is left just after the pickle's end.</param>
    public static object? Parse(Stream stream)
    {
        var pickle = new Pickle(new(stream));
        for (int operations = 0; pickle.input.ReadByte() is var code and not (byte)'.'; operations++)
        {
            if (operations == MaxOperations)
            {
                throw new InvalidDataException($"its pickle has more than the limit of {MaxOperations:N0} operations");
            }

            pickle.Apply((char)code);
        }

        return pickle.Pop();
    }

    // The codes are those of Python's pickletools.
    private void Apply(char code)
    {
        switch (code)
        {
            case '\x80' or '\x95':
                Bytes(code == '\x80' ? 1 : 8);
                break;
            case '(':
                marks.Push(stack.Count);
                break;
            case '0' or '1':
                Take(code == '0' ? 1 : SinceMark());
                break;
            case 'q' or 'r' or '\x94':
                memo[code == 'q' ? input.ReadByte() : code == 'r' ? input.ReadUInt32() : memo.Count] = stack[^1];
                break;
            case 'a' or 'e' or '\x90':
                var more = Take(code == 'a' ? 1 : SinceMark());
                (stack[^1] as List<object?>)?.AddRange(more);
                break;
            case 's' or 'u':
                foreach (var pair in Take(code == 's' ? 2 : SinceMark()).Chunk(2))
                {
                    ((PickledObject)stack[^1]!).Items[$"{pair[0]}"] = pair[1];
                }

                break;
            case 'b':
                object? state = Pop();
                ((PickledObject)stack[^1]!).State = state;
                break;
            default:
                stack.Add(Value(code));
                break;
        }
    }

    private object? Value(char code) => code switch
    {
        'N' => null,
        '\x88' or '\x89' => code == '\x88',
        'K' => (long)input.ReadByte(),
        'M' => (long)input.ReadUInt16(),
        'J' => (long)input.ReadInt32(),
        '\x8a' => (long)UInt128.CreateTruncating(new System.Numerics.BigInteger(Bytes(input.ReadByte()))),
        'G' => BinaryPrimitives.ReadDoubleBigEndian(Bytes(8)),
        'X' or 'T' => Encoding.UTF8.GetString(Bytes(input.ReadUInt32())),
        '\x8c' or 'U' => Encoding.UTF8.GetString(Bytes(input.ReadByte())),
        'B' => Bytes(input.ReadUInt32()),
        'C' => Bytes(input.ReadByte()),
        '\x8e' or '\x96' => Bytes(input.ReadInt64()),
        ')' or ']' or '\x8f' => Take(0),
        '\x85' or '\x86' or '\x87' => Take(code - '\x84'),
        't' or 'l' or '\x91' => Take(SinceMark()),
        '}' => new PickledObject("dict", []),
        'h' => memo[input.ReadByte()],
        'j' => memo[input.ReadUInt32()],
        'c' => new PickledObject($"{Line()}.{Line()}", []),
        '\x93' => new PickledObject(string.Join('.', Take(2).Select(part => Short((string)part!))), []),
        'R' or '\x81' or '\x92' => Build(Take(code == '\x92' ? 3 : 2), calls: code == 'R'),
        'Q' => new PickledObject(Reference, Pop() switch { List<object?> parts => parts, var key => [key] }),
        _ => throw new InvalidDataException($"its pickle has the operation 0x{(int)code:x2}, which torch.save does not write"),
    };

    private static PickledObject Build(List<object?> parts, bool calls)
    {
        string name = ((PickledObject)parts[0]!).Name;
        string plain = name.Replace("__builtin__.", "builtins.");
        if (calls && Hostile.Any(start => plain.StartsWith(start, StringComparison.Ordinal)))
        {
            throw new InvalidDataException($"it asks to call {name}, and no code from a weights file is run");
        }

        return new(name, (List<object?>)parts[1]!);
    }

    private int SinceMark() => stack.Count - marks.Pop();

    private object? Pop() => Take(1)[0];

    private List<object?> Take(int count)
    {
        var top = stack.GetRange(stack.Count - count, count);
        stack.RemoveRange(stack.Count - count, count);
        return top;
    }

    private byte[] Bytes(long count) => count <= input.BaseStream.Length - input.BaseStream.Position
        ? input.ReadBytes((int)count)
        : throw new EndOfStreamException();

    private string Line()
    {
        var line = new StringBuilder();
        while (input.ReadByte() is var letter and not (byte)'\n')
        {
            line.Append((char)letter);
        }

        return Short(line.ToString());
    }

    private static string Short(string name) => name[..Math.Min(name.Length, 100)];
}
