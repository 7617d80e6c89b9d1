namespace Interlock.Benchmarks;

/// <summary>A peer's run and Interlock's on the same work.</summary>
internal sealed record Duel(string Name, Timing Peer, Timing Own, string? Mode = null)
{
    public double Ratio => Peer.Seconds / Own.Seconds;

    public bool IsNoticeable => Peer.Seconds > Bench.Noticeable;

    public string Row =>
        $"{Name} | {Peer.Shown} | {Own.Cells} | {(Peer.Output is null && Own.Output is not null ? "> " : "")}{Ratio:0.0}";

    public string ModeCell =>
        Peer.Output is null ? "none ends"
        : Mode is "" ? "default"
        : $"`{Mode}`";

    public static Duel Sum(string name, List<Duel> duels) =>
        new(name, Timing.Sum(duels.ConvertAll(duel => duel.Peer)), Timing.Sum(duels.ConvertAll(duel => duel.Own)));

    public static string Summary(List<Duel> duels) =>
        $"{Math.Exp(duels.Average(duel => Math.Log(duel.Ratio))):0.0} times in the geometric mean of {duels.Count}; the lowest is {duels.Min(duel => duel.Ratio):0.0}, and {duels.Count(duel => duel.Ratio < 1)} are slower";

    public Duel Logged()
    {
        Console.Error.WriteLine($"{Row} {Mode}");
        return this;
    }
}
