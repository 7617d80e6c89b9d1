using Interlock.Core;
using Interlock.Core.Circuits;
using Interlock.Engines.Evidence.Checkers;

namespace Interlock.Engines.Sat;

/// <summary>
/// Decides whether a netlist can fail. It simplifies the netlist, gives bounded model checking (BMC) a short opening,
/// and then races IC3, BMC, and IC3 after SAT sweeping: no one of them is best on all circuits.
/// </summary>
internal sealed class Portfolio(CoreScheduler scheduler, Budget budget)
{
    /// <summary>
    /// BMC goes first and alone for this effort, so that a shallow failure always gives the same, shortest run. More
    /// would delay every proof.
    /// </summary>
    private const int OpeningEffort = 600;

    /// <summary>What BMC may spend on finding a shorter counterexample than IC3's, while the user waits.</summary>
    private const int ShorteningEffort = 3_000;

    /// <summary>The search for equal registers holds up all engines, so it gives up after these rounds.</summary>
    private const int RoundsForRegisters = 64;

    /// <summary>An unrolling grows without end, so in a race its memory limit is divided by this.</summary>
    private const int BmcMemoryDivisor = 4;

    /// <summary>If sweeping leaves a greater part of the nodes, a second IC3 would mostly repeat the first.</summary>
    private const double MostLeftBySweeping = 0.8;

    private const int AnyDepth = int.MaxValue;

    /// <summary>An easy netlist is decided within this time, and so never pays for sweeping.</summary>
    private static readonly TimeSpan BeforeSweeping = TimeSpan.FromMilliseconds(50);

    /// <summary>If not, IC3 runs alone after the opening, on the caller's thread.</summary>
    public bool Races { get; init; } = true;

    /// <summary>BMC has shown that no run fails at this step or before.</summary>
    public int? Depth { get; private set; }

    public NetlistResult Decide(Netlist netlist)
    {
        var (cone, merged, covers, result) = scheduler.Run(CoreShare.Large, budget, limits => Open(netlist, limits));
        var reduced = merged.Netlist;
        result ??= Races ? Race(reduced, covers) : RunIc3(reduced, covers, budget);
        if (result is Stimulus { Engine: "ic3" } counterexample)
        {
            int shorter = counterexample.Inputs.Count - 1;
            NetlistResult? Shorten(Budget limits) => RunBmc(reduced, covers, ShorteningEffort, shorter, limits);

            result = scheduler.Run(CoreShare.Large, budget, Shorten) ?? result;
        }

        return cone.Lift(merged.Lift(result));
    }

    private static NetlistResult RunIc3(Netlist netlist, GateCovers covers, Budget limits)
    {
        using Ic3 ic3 = new(netlist, covers, limits);
        return ic3.Run();
    }

    /// <summary>
    /// Merges equal gates too, and runs IC3 if that gains enough. It costs more than merging registers, but settles
    /// the comparison of two versions of one design at once.
    /// </summary>
    private static NetlistResult? SweepAndRunIc3(Netlist netlist, Budget limits)
    {
        var equalNodes = SignalCorrespondence.Find(netlist, includesGates: true, mostRounds: int.MaxValue, limits);
        NetlistReduction swept = new(netlist, equalNodes);
        if (swept.Netlist.Graph.Count > MostLeftBySweeping * netlist.Graph.Count)
        {
            return null;
        }

        return swept.Lift(RunIc3(swept.Netlist, new GateCovers(swept.Netlist), limits));
    }

    private Opening Open(Netlist netlist, Budget limits)
    {
        NetlistReduction cone = new(netlist, new Dictionary<int, Literal>());
        var equalRegisters = SignalCorrespondence.Find(cone.Netlist, includesGates: false, RoundsForRegisters, limits);
        NetlistReduction merged = new(cone.Netlist, equalRegisters);
        GateCovers covers = new(merged.Netlist);
        return new Opening(cone, merged, covers, RunBmc(merged.Netlist, covers, OpeningEffort, AnyDepth, limits));
    }

    private NetlistResult Race(Netlist netlist, GateCovers covers)
    {
        NetlistResult? RunEndlessBmc(Budget limits) =>
            RunBmc(netlist, covers, long.MaxValue, AnyDepth, limits.WithMemory(limits.MemoryLimit / BmcMemoryDivisor));

        RacingEngine<NetlistResult>[] engines =
        [
            new(CoreShare.Large, TimeSpan.Zero, limits => RunIc3(netlist, covers, limits)),
            new(CoreShare.Medium, TimeSpan.Zero, RunEndlessBmc),
            new(CoreShare.Medium, BeforeSweeping, limits => SweepAndRunIc3(netlist, limits)),
        ];
        return scheduler.Race(budget, engines);
    }

    /// <summary>BMC up to an effort and a depth. With a depth, only a counterexample is looked for.</summary>
    private NetlistResult? RunBmc(Netlist netlist, GateCovers covers, long mostEffort, int mostDepth, Budget limits)
    {
        using BoundedModelChecker bmc = new(netlist, covers, limits);
        NetlistResult? result = null;
        while (result is null && bmc.Effort < mostEffort && bmc.Depth < mostDepth)
        {
            result = bmc.Advance(mostEffort - bmc.Effort, triesInduction: mostDepth == AnyDepth);
            if (bmc.Depth > 0)
            {
                Depth = Math.Max(Depth ?? 0, bmc.Depth - 1);
            }
        }

        return result;
    }

    /// <summary>The two reductions, the clauses of what they leave, and what the first BMC has decided.</summary>
    private sealed record Opening(
        NetlistReduction Cone,
        NetlistReduction Merged,
        GateCovers Covers,
        NetlistResult? Result
    );
}
