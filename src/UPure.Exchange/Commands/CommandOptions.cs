using UPure.Sdk;
using UPure.Sdk.Registration;

namespace UPure.Exchange;

/// <summary>The options of every command.</summary>
/// <param name="Run">
/// The program and its arguments, such as python mine.py. It runs in the experiment file's folder, without a shell, and gets a
/// folder
/// of arrays as its last argument.
/// </param>
/// <param name="Model">Whether it is given model.onnx: a filter the undefended model, and an attack its own surrogate.</param>
/// <param name="Files">A further file or folder that it reads, and whose content its stages are keyed by.</param>
[OptionGroup]
internal sealed partial record CommandOptions(string Run, [OmittedAtDefault] bool Model = false, [Path] string? Files = null);
