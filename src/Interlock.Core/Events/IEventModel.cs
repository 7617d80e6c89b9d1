using Interlock.Core.Terms;

namespace Interlock.Core.Events;

/// <summary>What a front end for automata delivers, besides the circuit that all engines can check.</summary>
internal interface IEventModel
{
    EventSystem System { get; }

    /// <summary>Writes terms in the model's language.</summary>
    TermPrinter Printer { get; }

    /// <summary>
    /// Writes the model with a supervisor that follows some rules, and reads that text again. The result has this
    /// system's variables, events, requirements and goals in the same order, and may have more requirements after them.
    /// </summary>
    SupervisedModel Supervise(IReadOnlyList<ControlRule> rules, Budget budget);
}

/// <summary>A model with its supervisor: the text, and what that text means.</summary>
internal sealed record SupervisedModel(string Text, AutomataNetwork Network, EventSystem System);
