using static TorchSharp.torch;

namespace UPure.Onnx;

/// <summary>Branches, loops, and the lists of tensors that they build.</summary>
internal static class ControlFlow
{
    public static Outputs If(Call call) =>
        new(call.Pass.Run(call.Step.Node.Find(Holds(call[0]) ? "then_branch" : "else_branch")!.G, []));

    /// <summary>The body gives whether to go on, the values that it carries on, and then those that are stacked.</summary>
    public static Outputs Loop(Call call)
    {
        var body = call.Step.Node.Find("body")!.G;
        long most = call.Integers(0)?[0] ?? long.MaxValue;
        var goesOn = call.Optional(1) ?? tensor(true);
        List<object> carried = [.. call.Values.Skip(2).Select(value => value!)];
        var rounds = new List<List<object>>();
        while (rounds.Count < most && Holds(goesOn))
        {
            var results = call.Pass.Run(body, [tensor((long)rounds.Count), goesOn, .. carried]);
            (goesOn, carried) = ((Tensor)results[0], results[1..(1 + carried.Count)]);
            rounds.Add(results[(1 + carried.Count)..]);
        }

        var stacked = Enumerable.Range(0, body.Output.Count - 1 - carried.Count)
            .Select(output => Layouts.Concat(call, [.. rounds.Select(round => ((Tensor)round[output]).unsqueeze(0))]));
        return new([.. carried, .. stacked]);
    }

    public static List<Tensor> Insert(Call call)
    {
        List<Tensor> parts = [.. call.Sequence(0)];
        long place = call.Integers(2)?[0] ?? parts.Count;
        parts.Insert((int)(place < 0 ? place + parts.Count : place), call[1]);
        return parts;
    }

    public static List<Tensor> SplitToSequence(Call call) => call.Optional(1) switch
    {
        _ when call[0].size(call.Axis(0)) > Limits.Nodes => throw Call.Lacks("lists of so many tensors"),
        null => [.. call.Flag("keepdims", true) ? call[0].split(1, call.Axis(0)) : call[0].unbind(call.Axis(0))],
        { Dimensions: 0 } => [.. call[0].split(call.Integers(1)![0], call.Axis(0))],
        _ => [.. call[0].split(call.Integers(1)!, call.Axis(0))],
    };

    private static bool Holds(Tensor condition) => condition.to(ScalarType.Bool).cpu().item<bool>();
}
