namespace UPure.Sdk;

/// <summary>The values a numeric option may take, both ends included.</summary>
[AttributeUsage(AttributeTargets.Parameter)]
public sealed class BoundsAttribute(double minimum, double maximum = double.PositiveInfinity) : Attribute
{
    /// <summary>The smallest value.</summary>
    public double Minimum { get; } = minimum;

    /// <summary>The largest value.</summary>
    public double Maximum { get; } = maximum;
}

/// <summary>
/// A string option that names a file or folder. The plugin gets an absolute path, and stages are keyed by what it holds.
/// </summary>
[AttributeUsage(AttributeTargets.Parameter)]
public sealed class PathAttribute : Attribute;

/// <summary>The plugin that an <see cref="IStrategy"/> option holds when the user names none.</summary>
[AttributeUsage(AttributeTargets.Parameter)]
public sealed class DefaultPluginAttribute(string name) : Attribute
{
    /// <summary>The plugin's name.</summary>
    public string Name { get; } = name;
}

/// <summary>
/// An option that counts as unset while it has its default. Adding one to a plugin changes no job's id.
/// </summary>
[AttributeUsage(AttributeTargets.Parameter)]
public sealed class OmittedAtDefaultAttribute : Attribute;
