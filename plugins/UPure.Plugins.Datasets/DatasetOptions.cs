using UPure.Sdk;

namespace UPure.Plugins.Datasets;

/// <param name="Path">The data set's folder or archive. Unset: the user's cache, into which it is downloaded once.</param>
public sealed record DatasetOptions([Path] string? Path = null);
