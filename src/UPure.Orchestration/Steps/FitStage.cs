namespace UPure.Orchestration;

/// <summary>Fits a purifier once, for the stages that apply it.</summary>
internal static class FitStage
{
    public static Dictionary<string, double> Run(StageContext stage)
    {
        new JobPool(stage).Fit(stage.Plan.Step);
        return [];
    }
}
