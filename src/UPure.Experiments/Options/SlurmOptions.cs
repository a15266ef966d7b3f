using UPure.Sdk;
using UPure.Sdk.Registration;

namespace UPure.Experiments;

/// <summary>The top-level <c>slurm</c> section: what to ask of the cluster. It is no part of any job.</summary>
/// <param name="Partition">The partition. Unset: the cluster's default.</param>
/// <param name="Account">The account to charge.</param>
/// <param name="Gpus">GPUs for a stage that computes with tensors; one is all that it uses.</param>
/// <param name="Cpus">CPU threads for a stage.</param>
/// <param name="Memory">Memory for a stage, as Slurm writes it: <c>16G</c>.</param>
/// <param name="Time">A training's time limit, as Slurm writes it: <c>24:00:00</c>. One that reaches it is requeued.</param>
/// <param name="GpuType">The type of GPU, as the cluster names it: <c>a100</c>.</param>
/// <param name="Constraint">The features that a node must have. With GPUs, it holds only for the stages that use one.</param>
/// <param name="Qos">The quality of service.</param>
/// <param name="CpuPartition">With GPUs, the partition of the stages that use none. Unset: the same partition.</param>
/// <param name="ShortTime">The limit of work without a training. Unset: a quarter of the other, from 10 to 60 minutes.</param>
/// <param name="Options">Further options for sbatch, as on its command line: <c>--mail-type=FAIL --exclude=node7</c>.</param>
[OptionGroup]
public sealed partial record SlurmOptions(
    string? Partition = null,
    string? Account = null,
    [Bounds(0)] int Gpus = 0,
    [Bounds(1)] int Cpus = 1,
    string? Memory = null,
    string? Time = null,
    string? GpuType = null,
    string? Constraint = null,
    string? Qos = null,
    string? CpuPartition = null,
    string? ShortTime = null,
    string? Options = null);
