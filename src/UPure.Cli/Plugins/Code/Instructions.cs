using System.Reflection.Emit;
using System.Reflection.Metadata;
using System.Reflection.Metadata.Ecma335;
using System.Text;

namespace UPure.Cli;

/// <summary>A method's body as text.</summary>
internal static class Instructions
{
    private const byte TwoByteCode = 0xFE;

    private static readonly Dictionary<short, OperandType> Operands =
        typeof(OpCodes).GetFields().Select(field => (OpCode)field.GetValue(null)!)
            .ToDictionary(code => code.Value, code => code.OperandType);

    /// <param name="body">The body.</param>
    /// <param name="nameOf">What stands for a metadata token.</param>
    public static string Text(MethodBodyBlock body, Func<int, string> nameOf)
    {
        var text = new StringBuilder();
        var reader = body.GetILReader();
        while (reader.RemainingBytes > 0)
        {
            short code = reader.ReadByte();
            code = code == TwoByteCode ? (short)(code << 8 | reader.ReadByte()) : code;
            text.Append(code).Append(' ').AppendLine(Operand(code, ref reader, nameOf));
        }

        foreach (var region in body.ExceptionRegions)
        {
            text.AppendJoin(' ', region.Kind, region.TryOffset, region.TryLength, region.HandlerOffset, region.HandlerLength,
                region.FilterOffset)
                .AppendLine(region.CatchType.IsNil ? "" : nameOf(MetadataTokens.GetToken(region.CatchType)));
        }

        return text.Replace("\r\n", "\n").ToString();
    }

    private static string Operand(short code, ref BlobReader reader, Func<int, string> nameOf) =>
        Operands.GetValueOrDefault(code, OperandType.InlineNone) switch
        {
            OperandType.InlineNone => "",
            OperandType.InlineField or OperandType.InlineMethod or OperandType.InlineSig or OperandType.InlineString
                or OperandType.InlineTok or OperandType.InlineType => nameOf(reader.ReadInt32()),
            OperandType.ShortInlineBrTarget or OperandType.ShortInlineI or OperandType.ShortInlineVar =>
                Convert.ToHexString(reader.ReadBytes(1)),
            OperandType.InlineVar => Convert.ToHexString(reader.ReadBytes(2)),
            OperandType.InlineI8 or OperandType.InlineR => Convert.ToHexString(reader.ReadBytes(8)),
            OperandType.InlineSwitch => Convert.ToHexString(reader.ReadBytes(sizeof(int) * reader.ReadInt32())),
            _ => Convert.ToHexString(reader.ReadBytes(4)),
        };
}
