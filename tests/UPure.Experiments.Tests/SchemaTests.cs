using System.Globalization;
using System.Text.Json;
using Json.Schema;
using YamlDotNet.Serialization;
using static UPure.Experiments.Tests.Planning;

namespace UPure.Experiments.Tests;

public class SchemaTests
{
    private static readonly JsonElement Written = JsonSerializer.SerializeToElement(ExperimentSchema.Build(Catalog));
    private static readonly JsonSchema Schema = JsonSchema.Build(Written);

    [Fact]
    public void IsValidDraft7() => Assert.True(MetaSchemas.Draft7.Evaluate(Written).IsValid);

    [Fact]
    public void AcceptsEveryShippedFile() =>
        Assert.All(ShippedFiles.Paths, path => Assert.True(Accepts(File.ReadAllText(path)), path));

    [Theory]
    [InlineData("tau: [8, 16]", "tua: [8, 16]")]
    [InlineData("tau: [8, 16]", "tau: []")]
    [InlineData("sigma: 4", "sigam: 4")]
    [InlineData("use: add-perturbation", "use: turn-to-zero")]
    [InlineData("use: grid,", "use: grid, magnitude: 3,")]
    [InlineData("rate: 0.05", "rate: 5")]
    [InlineData("steps: 3200", "steps: many")]
    [InlineData("attack.rate: [", "attack.rat: [")]
    [InlineData("model: convnet", "model: none")]
    [InlineData("algorithm: mixmatch", "algorithm: mixmach")]
    [InlineData("exclude:", "exlude:")]
    [InlineData("zip: []", "zip: [[seed, sead]]")]
    public void RefusesWhatThePlannerRefuses(string right, string wrong)
    {
        string text = GridTests.Example.Replace(right, wrong);
        Assert.True(Accepts(GridTests.Example));
        Assert.False(Accepts(text));
        Assert.NotEmpty(Refusal(text));
    }

    [Fact]
    public void CarriesThePluginsDocumentation() => Assert.Equal(
        Catalog.Find(Sdk.Registration.PluginKind.Attack, "grid")!.Options.Single(option => option.Name == "intensity").Summary,
        Written.GetProperty("definitions").GetProperty("attack.grid.intensity").GetProperty("description").GetString());

    private static bool Accepts(string yaml)
    {
        static object? Typed(object? node) => node switch
        {
            Dictionary<object, object?> mapping => mapping.ToDictionary(entry => (string)entry.Key, entry => Typed(entry.Value)),
            List<object?> list => list.ConvertAll(Typed),
            string text when bool.TryParse(text, out bool flag) => flag,
            string text when decimal.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out decimal number) =>
                number,
            _ => node,
        };

        var document = new DeserializerBuilder()
            .Build()
            .Deserialize<object>(new YamlDotNet.Core.MergingParser(new YamlDotNet.Core.Parser(new StringReader(yaml))));
        return Schema.Evaluate(JsonSerializer.SerializeToElement(Typed(document))).IsValid;
    }
}
