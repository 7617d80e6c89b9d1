using Interlock.Core.Control;

namespace Interlock;

/// <summary>A controller's origin, with the model itself, against which its code is checked.</summary>
internal sealed record ModelOrigin : CodeOrigin
{
    public ModelOrigin(CodeOrigin origin, LoadedModel model)
        : base(origin) => Model = model;

    public LoadedModel Model { get; }

    /// <summary>For the controller of a schedule, what that was to achieve.</summary>
    public ScheduleOptions? Objective { get; init; }

    public IEnumerable<string> Proved =>
        Results.Where(result => result.Verdict == Verdict.Holds).Select(result => result.Name);
}
