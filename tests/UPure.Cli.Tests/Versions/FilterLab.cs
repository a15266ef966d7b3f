using UPure.Generators.Tests;

namespace UPure.Cli.Tests.Versions;

/// <summary>A project with a filter of its own, whose builds rank the pool in opposite orders, and a trigger in a file.</summary>
internal sealed class FilterLab : IDisposable
{
    private readonly TempFolder temp = new();

    public FilterLab()
    {
        Build("+");
        Write("victims.txt", string.Join('\n', Enumerable.Range(0, 50)));
        Write("grid.yaml", """
            name: lab
            plugins: [bin/Lab.dll]
            base:
              dataset: { use: shapes, size: 8, train: 100, test: 20, labels: 20 }
              attack: { use: grid, rate: 0.1, indices: victims.txt }
            matrix:
              defense: [none, bright]
            """);
    }

    public string Folder => temp["project"];

    /// <summary>A folder beside the project's.</summary>
    public string Elsewhere => Directory.CreateDirectory(temp["elsewhere"]).FullName;

    public void Write(string file, string text) => temp.Write($"project/{file}", text);

    public void Build(string sign, string comment = "") => temp.Write("project/bin/Lab.dll", PluginCompiler.Parse(
        $$"""
        /// <summary>Bright images. {{comment}}</summary>
        [Defense("bright")]
        public sealed class Bright : IPoolFilter
        {
            public bool UsesTorch => false;

            public Suspicion Score(FilterContext context) =>
                new([.. Enumerable.Range(0, context.Pool.Count).Select(index => {{sign}}context.Pool[index].ToArray().Average(pixel => pixel))]);
        }
        """,
        "Lab").Emit());

    public ToolResult UPure(params string[] arguments) => Tool.RunUPure(Folder, arguments);

    public void Dispose() => temp.Dispose();
}
