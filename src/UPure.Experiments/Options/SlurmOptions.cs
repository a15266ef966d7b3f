using UPure.Sdk;
using UPure.Sdk.Registration;

namespace UPure.Experiments;

/// <summary>The top-level <c>slurm</c> section: what each stage asks of the cluster. It is no part of any job.</summary>
/// <param name="Partition">The partition. Unset: the cluster's default.</param>
/// <param name="Account">The account to charge.</param>
/// <param name="Gpus">GPUs for a stage; one is all that a stage uses.</param>
/// <param name="Cpus">CPU threads for a stage.</param>
/// <param name="Memory">Memory for a stage, as Slurm writes it: <c>16G</c>.</param>
/// <param name="Time">The time limit, as Slurm writes it: <c>24:00:00</c>. A stage that reaches it is requeued.</param>
[OptionGroup]
public sealed partial record SlurmOptions(
    string? Partition = null,
    string? Account = null,
    [Bounds(0)] int Gpus = 0,
    [Bounds(1)] int Cpus = 1,
    string? Memory = null,
    string? Time = null);
