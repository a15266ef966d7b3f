using System.Globalization;
using System.Text.RegularExpressions;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Diagnostics;

namespace UPure.Generators.Tests;

public sealed class DiagnosticTests
{
    private const string Bases = """

        public class Trigger : IAttack { public ImageEdit CreateTrigger(ImageShape shape, RandomStream random) => null!; }
        public interface IPure : IPurifier { Purification IPurifier.Fit(PurifierContext context) => null!; }
        public class Mender : IRepair { public void Repair(RepairContext context) { } }
        """;

    private const string Taking = """ [Attack("a")] class A(O o) : Trigger;""";

    public static TheoryData<string, string, string, string> Mistakes => new()
    {
        { "UP0001", "A", "must implement exactly one of IAttack, IPoisoner", """[Attack("a")] class A : Mender;""" },
        { "UP0001", "A", "exactly one of IPoolFilter, IPurifier", """[Defense("a")] class A : Mender, IPure;""" },
        { "UP0002", "A", "such as 'my-attack-2'", """[Attack("MyAttack_2")] class A : Trigger;""" },
        { "UP0002", "A", "'none' cannot", """[Attack("none")] class A : Trigger;""" },
        { "UP0002", "A", "'' cannot", """[Attack(null!)] class A : Trigger;""" },
        { "UP0003", "B", "Another attack", """[Attack("a")] class A : Trigger; [Attack("a")] class B : Trigger;""" },
        { "UP0004", "Size", "'float'", "record O(float Size = 1);" + Taking },
        { "UP0004", "Sizes", "'int[]'", "record O(int[] Sizes);" + Taking + """[Attack("b")] class B(O o) : Trigger;""" },
        { "UP0005", "Size", "300 is above the maximum 255", "record O([Bounds(0, 255)] int Size = 300);" + Taking },
        { "UP0005", "Size", "0.25 is below the minimum 0.5", "record O([Bounds(0.5)] double? Size = 0.25);" + Taking },
        { "UP0005", "Size", "between 2 and 1", "record O([Bounds(2, 1)] int Size);" + Taking },
        { "UP0005", "Size", "not a finite", "record O(double Size = double.NaN);" + Taking },
        { "UP0005", "Day", "no member", "record O(DayOfWeek Day = (DayOfWeek)9);" + Taking },
        { "UP0006", "A", "and has 0", """[Attack("a")] class A : Trigger { A() { } }""" },
        { "UP0006", "A", "and has 2", """[Attack("a")] class A() : Trigger { public A(int size) : this() { } }""" },
        { "UP0006", "A", "abstract", """[Attack("a")] abstract class A : Trigger;""" },
        { "UP0006", "A", "generic", """[Attack("a")] class A<T> : Trigger;""" },
        { "UP0006", "A", "public or internal", """class Outer { [Attack("a")] class A : Trigger; }""" },
        { "UP0006", "A", "'size' is neither", """[Attack("a")] class A(int size) : Trigger;""" },
        { "UP0006", "A", "at most one record", """record O; record P; [Attack("a")] class A(O o, P p) : Trigger;""" },
        { "UP0006", "A", "required member", """[Attack("a")] class A : Trigger { public required int Size { get; init; } }""" },
        { "UP0007", "Rate", "'rate'", "record O(double Rate = 1);" + Taking },
        { "UP0007", "CleanShare", "'clean_share'", """record O(double CleanShare = 1); [Defense("a")] class A(O o) : Mender;""" },
        { "UP0007", "Drop", "'drop'", """record O(double Drop = 1); [Defense("a")] class A(O o) : IPoolFilter { public Suspicion Score(FilterContext c) => null!; }""" },
        { "UP0007", "Max_Size", "'max_size'", "record O(int MaxSize, int Max_Size);" + Taking },
        { "UP0008", "Name", "[Bounds]", "record O([Bounds(1)] string Name);" + Taking },
        { "UP0008", "Size", "[Path]", "record O([Path] int Size);" + Taking },
        { "UP0009", "Size", "parameter of 'O'", "record O { public int Size { get; init; } = 1; }" + Taking },
        { "UP0010", "Random.Shared", "RandomStream", InPlugin("Func<int> f = () => Random.Shared.Next();") },
        { "UP0010", "new()", "new Random()", InPlugin("class Part { Random r = new(); }") },
        { "UP0010", "Guid.NewGuid()", "Guid.NewGuid", InPlugin("Guid Id => Guid.NewGuid();") },
        { "UP0010", "\"a\".GetHashCode()", "GetHashCode", InPlugin("""Random r = new("a".GetHashCode());""") },
        { "UP0011", "DateTime.Now", "the time", InPlugin("long Seed() => DateTime.Now.Ticks;") },
        { "UP0011", "Environment.TickCount", "the time", InPlugin("Random r = new(Environment.TickCount);") },
        { "UP0012", "c.Network", "NeedsModel",
            "class A : IPoolFilter { public Suspicion Score(FilterContext c) => new([c.Network.GetHashCode()]); }" },
        { "UP0012", "c.Surrogate", "NeedsSurrogate",
            "class A : IPoisoner { public Poisoning Poison(PoisonerContext c) { _ = c.Surrogate; return null!; } }" },
        { "UP0012", "c.Once<int>(\"\", () => [])", "StoresFit", """class A : IPure { int[] F(PurifierContext c) => c.Once<int>("", () => []); }""" },
    };

    [Theory]
    [MemberData(nameof(Mistakes))]
    public async Task A_mistake_is_reported_once_at_its_place(string id, string place, string words, string source)
    {
        var diagnostic = Assert.Single(await Diagnose(source));
        Assert.Equal(
            (id, place),
            (diagnostic.Id, source.Substring(diagnostic.Location.SourceSpan.Start, diagnostic.Location.SourceSpan.Length)));
        Assert.Contains(words, diagnostic.GetMessage(CultureInfo.InvariantCulture));
    }

    [Theory]
    [InlineData("""[Attack("a")] class A : Trigger; [Defense("a")] class B : Mender;""")]
    [InlineData("""[Attack("a")] class A : Trigger { Random r = new(1); } class B { DateTime t = DateTime.Now; }""")]
    [InlineData("""record O(double Rate = 1); [Defense("a")] class A(O o) : Mender;""")]
    [InlineData("record O([Bounds(1, 1)] int Size = 1) { public O(int a, int b) : this(a) { } public int Two => 2; }" + Taking)]
    [InlineData("enum OptionType { One } class PluginKind; record O(OptionType Type = OptionType.One);" + Taking)]
    [InlineData("readonly record struct O(int Size = 1);" + Taking)]
    [InlineData("class A : IPure { public bool StoresFit => true; int[] F(PurifierContext c) => c.Once<int>(\"\", () => []); }")]
    public async Task Sound_code_gets_no_diagnostic(string source) => Assert.Empty(await Diagnose(source));

    [Fact]
    public void The_manual_has_every_diagnostic() => Assert.Equal(
        Mistakes.Select(mistake => mistake.Data.Item1).Distinct(),
        Regex.Matches(File.ReadAllText(Repository.PathOf("docs/diagnostics.md")), @"(?m)^\| (UP\d+) ")
            .Select(row => row.Groups[1].Value));

    private static string InPlugin(string member) => $$"""[Attack("a")] class A : Trigger { {{member}} }""";

    private static async Task<IEnumerable<Diagnostic>> Diagnose(string source)
    {
        PluginCompiler.Driver()
            .RunGeneratorsAndUpdateCompilation(PluginCompiler.Parse(source + Bases), out var generated, out var problems);
        return problems
            .Concat(await generated.WithAnalyzers([new RepeatabilityAnalyzer(), new NeedsAnalyzer()]).GetAnalyzerDiagnosticsAsync())
            .Concat(generated.GetDiagnostics().Where(diagnostic => diagnostic.Severity == DiagnosticSeverity.Error));
    }
}
