namespace UPure.Sdk;

/// <summary>An option that is a whole number or the word <c>auto</c>.</summary>
/// <param name="Number">The number, or null for <c>auto</c>.</param>
public readonly record struct IntOrAuto(int? Number);
