using System.Runtime.CompilerServices;
using Interlock.Core;
using Interlock.Core.Actions;
using Interlock.Core.Logic;
using Interlock.Core.Models;
using Interlock.Core.Text;
using Interlock.Languages.Algebra.Modal;
using Interlock.Languages.Algebra.Syntax;

namespace Interlock.Languages.Aut;

/// <summary>
/// The front end for a labelled transition system in the Aldebaran format (<c>.aut</c>). Only the part that can be
/// reached from the initial state is kept.
/// </summary>
internal sealed class AutReader(ReadRequest request, DiagnosticBag diagnostics, Budget budget)
{
    public ActionModel Read()
    {
        request.RefuseOptions(
            "a transition system",
            top: true,
            PropertyKind.Ctl,
            PropertyKind.Ltl,
            PropertyKind.Invariant
        );
        if (request.Files.Count > 1)
        {
            throw new InputException(
                DiagnosticCode.BadCall,
                new SourceSpan(request.Files[1], 0, 0),
                "a transition system is one file",
                "to compare two, use 'compare'"
            );
        }

        foreach (string name in request.Definitions.Keys)
        {
            string message = $"-D {name} has no effect on a transition system";
            diagnostics.Warn(DiagnosticCode.UnusedDefinition, place: null, message);
        }

        var space = BuildReachablePart(new AutParser(request.Files[0]).Parse());
        return new ActionModel((_, _) => space, request.DefaultActionProperties(diagnostics))
        {
            Formulas = FormulaReader.Read(request, modelSignature: null, Calculus.Mcrl2, diagnostics),
        };
    }

    /// <summary>
    /// One more than the highest state that is named. The header's number of states is not trusted with memory, and a
    /// state that no line names is never reached.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int CountStates(AutFile file)
    {
        var (initial, sources, edges, _) = file;
        int count = initial + 1;
        for (int i = 0; i < edges.Length; i++)
        {
            count = Math.Max(count, Math.Max(sources[i], edges[i].Target) + 1);
        }

        return count;
    }

    /// <summary>The reachable states, renumbered in breadth-first order.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private LtsSpace BuildReachablePart(AutFile file)
    {
        var (initial, sources, edges, labels) = file;
        int stateCount = CountStates(file);
        budget.Reserve(3L * sizeof(int) * stateCount);

        // Each state's edges form a linked list, in the file's order. The links, and the new numbers, are stored plus
        // one, so that the zeros of a new array mean "none".
        int[] firstEdge = new int[stateCount];
        int[] nextEdge = new int[edges.Length];
        int[] newNumbers = new int[stateCount];
        for (int i = edges.Length - 1; i >= 0; i--)
        {
            nextEdge[i] = firstEdge[sources[i]];
            firstEdge[sources[i]] = i + 1;
        }

        // This is also the queue of the search: the states that are found and not yet built are at its end.
        int[] numbersInFile = new int[Math.Min(stateCount, edges.Length + 1)];
        numbersInFile[0] = initial;
        newNumbers[initial] = 1;
        int found = 1;

        LtsBuilder builder = new(budget, edges.Length);
        while (builder.States < found)
        {
            int source = numbersInFile[builder.States];
            for (int i = firstEdge[source] - 1; i >= 0; i = nextEdge[i] - 1)
            {
                int target = edges[i].Target;
                if (newNumbers[target] == 0)
                {
                    numbersInFile[found] = target;
                    found++;
                    newNumbers[target] = found;
                }

                builder.Add(edges[i].Label, newNumbers[target] - 1);
            }

            builder.EndState();
        }

        return new LtsSpace(builder.Build(labels), numbersInFile);
    }
}
