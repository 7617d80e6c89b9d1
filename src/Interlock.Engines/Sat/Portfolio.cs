using Interlock.Core;
using Interlock.Core.Circuits;
using Interlock.Engines.Evidence.Checkers;

namespace Interlock.Engines.Sat;

/// <summary>Decides whether a netlist can fail: simplifies it, and races the SAT engines on what is left.</summary>
internal sealed class Portfolio(CoreScheduler scheduler, Budget budget)
{
    /// <summary>The bounded search goes first and alone for a moment, so that a shallow failure always gives the same, shortest run.</summary>
    private const int OpeningEffort = 600;
    private const int ShorteningEffort = 3_000;
    private const int RoundsForRegisters = 64;

    private static readonly TimeSpan BeforeSweeping = TimeSpan.FromMilliseconds(50);

    /// <summary>If not, IC3 runs alone after the opening, on the caller's thread.</summary>
    public bool Races { get; init; } = true;

    /// <summary>The bounded search has shown that no run fails at this step or before.</summary>
    public int? Depth { get; private set; }

    public NetlistResult Decide(Netlist netlist)
    {
        var (cone, merged, covers, opening) = scheduler.Run(CoreShare.Large, budget, own =>
        {
            NetlistReduction cone = new(netlist, new Dictionary<int, Literal>());
            NetlistReduction merged = new(
                cone.Netlist,
                SignalCorrespondence.Find(cone.Netlist, includesGates: false, RoundsForRegisters, own)
            );
            GateCovers covers = new(merged.Netlist);
            return (cone, merged, covers, Search(merged.Netlist, covers, OpeningEffort, int.MaxValue, own));
        });
        var outcome = opening ?? (Races ? null : Induce(merged.Netlist, covers, budget));
        outcome ??= scheduler.Race(
            budget,
            [
                new(CoreShare.Large, TimeSpan.Zero, own => Induce(merged.Netlist, covers, own)),
                new(CoreShare.Medium, TimeSpan.Zero, own =>
                    Search(merged.Netlist, covers, long.MaxValue, int.MaxValue, own.WithMemory(own.MemoryLimit / 4))
                ),
                new RacingEngine<NetlistResult>(CoreShare.Medium, BeforeSweeping, own => Sweep(merged.Netlist, own)),
            ]
        );
        if (outcome is Stimulus { Engine: "ic3", Inputs.Count: var length })
        {
            outcome = scheduler.Run(CoreShare.Large, budget, own =>
                Search(merged.Netlist, covers, ShorteningEffort, length - 1, own)
            ) ?? outcome;
        }

        return cone.Lift(merged.Lift(outcome));
    }

    private NetlistResult? Search(Netlist netlist, GateCovers covers, long effort, int depth, Budget budget)
    {
        using BoundedModelChecker search = new(netlist, covers, budget);
        NetlistResult? outcome = null;
        while (outcome is null && search.Effort < effort && search.Depth < depth)
        {
            outcome = search.Advance(effort - search.Effort, triesInduction: depth == int.MaxValue);
            if (search.Depth > 0)
            {
                Depth = Math.Max(Depth ?? 0, search.Depth - 1);
            }
        }

        return outcome;
    }

    private static NetlistResult Induce(Netlist netlist, GateCovers covers, Budget budget)
    {
        using Ic3 ic3 = new(netlist, covers, budget);
        return ic3.Run();
    }

    /// <summary>Merges equal gates too. That is dearer, but settles two versions of one design at once. If it gains little, IC3 is not run twice.</summary>
    private static NetlistResult? Sweep(Netlist netlist, Budget budget)
    {
        NetlistReduction swept = new(
            netlist,
            SignalCorrespondence.Find(netlist, includesGates: true, int.MaxValue, budget)
        );
        return swept.Netlist.Graph.Count > 0.8 * netlist.Graph.Count
            ? null
            : swept.Lift(Induce(swept.Netlist, new GateCovers(swept.Netlist), budget));
    }
}
