using System.Text.Json.Serialization;

namespace UPure.Orchestration;

[JsonSerializable(typeof(SlurmLedger))]
[JsonSerializable(typeof(StageTask))]
[JsonSerializable(typeof(WorkerMessage))]
internal sealed partial class OrchestrationJson : JsonSerializerContext;
