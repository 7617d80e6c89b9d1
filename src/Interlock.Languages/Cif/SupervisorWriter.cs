using System.Text;
using Interlock.Core.Events;
using Interlock.Core.Terms;
using Interlock.Core.Text;
using Interlock.Languages.Cif.Binding;
using Interlock.Languages.Cif.Syntax;

namespace Interlock.Languages.Cif;

/// <summary>
/// Writes a controlled system as one CIF file: the model's own statements, and a supervisor automaton with a guard for
/// each controllable event. The requirements stay requirements, so the file can be checked against them.
/// </summary>
/// <param name="root">The specification, with its imports merged.</param>
/// <param name="network">What it means.</param>
/// <param name="printer">Writes conditions.</param>
/// <param name="replacements">New texts for some expressions of the model.</param>
internal sealed class SupervisorWriter(
    CifScope root,
    AutomataNetwork network,
    CifPrinter printer,
    Dictionary<SourceSpan, string> replacements
)
{
    public string Write(IReadOnlyList<ControlRule> rules)
    {
        StringBuilder text = new();
        WriteSupervisor(text, rules);
        WriteBody(text, root.Syntax.Body);
        return text.ToString();
    }

    private void WriteSupervisor(StringBuilder text, IReadOnlyList<ControlRule> rules)
    {
        var events = network.Events.Where(declared => declared.IsControllable).ToList();
        text.Append("supervisor automaton ").Append(printer.Unused("sup")).Append(":\n");
        string alphabet = string.Join(", ", events.Select(declared => CifPrinter.Escape(declared.Name)));
        LineWrapping.Append(text, "  ", events.Count == 0 ? "alphabet;" : $"alphabet {alphabet};");
        foreach (var part in Term.DefinitionsIn(rules.Select(rule => rule.When)).Where(part => part.Name is null))
        {
            LineWrapping.Append(text, "  ", $"alg bool {printer.NameOf(part)} = {printer.Print(part.Body)};");
        }

        text.Append("  location:\n");
        WriteGuarded(text, "initial", [.. rules.Where(rule => rule.Action == RuleAction.ForbidStart)]);
        text.Append("    marked;\n");
        var rulesByEvent = rules.Where(rule => rule.Action == RuleAction.Block).ToLookup(rule => rule.Target);
        foreach (var declared in events)
        {
            string keyword = rulesByEvent.Contains(declared.Name) ? " when" : "";
            WriteGuarded(text, $"edge {CifPrinter.Escape(declared.Name)}{keyword}", [.. rulesByEvent[declared.Name]]);
        }

        text.Append("end\n");
    }

    /// <summary>
    /// A statement whose conditions say that no rule applies, each under the requirement that it serves.
    /// </summary>
    private void WriteGuarded(StringBuilder text, string opening, List<ControlRule> rules)
    {
        text.Append("    ").Append(opening).Append(rules.Count == 0 ? ";\n" : "\n");
        foreach (var (index, rule) in rules.Index())
        {
            text.Append("      // ").Append(rule.Requirement.ReplaceLineEndings(" ")).Append('\n');
            LineWrapping.Append(
                text,
                "      ",
                printer.Print(TermBuilder.Not(rule.When)) + (index + 1 < rules.Count ? "," : ";")
            );
        }
    }

    /// <summary>A group may have been merged from several files, so it is written part by part.</summary>
    private void WriteBody(StringBuilder text, List<CifDeclaration> body)
    {
        HashSet<SourceSpan> written = [];
        foreach (var declaration in body)
        {
            if (declaration is ComponentDeclaration { IsPlainGroup: true } group)
            {
                text.Append("\ngroup ").Append(CifPrinter.Escape(group.Name.Text)).Append(":\n");
                WriteBody(text, group.Body);
                text.Append("end\n");
            }
            else if (written.Add(declaration.Statement))
            {
                text.Append(declaration is ComponentDeclaration ? "\n" : "")
                    .Append(TextOf(declaration.Statement))
                    .Append('\n');
            }
        }
    }

    /// <summary>A statement as it was written, with its indentation.</summary>
    private string TextOf(SourceSpan statement)
    {
        string source = statement.Source.Content;
        int start = source.AsSpan(..statement.Start).TrimEnd(" \t").Length;
        StringBuilder text = new(source[start..statement.End]);
        var inside = replacements.Where(entry =>
            entry.Key.Source == statement.Source && entry.Key.Start >= start && entry.Key.End <= statement.End
        );
        foreach (var (place, replacement) in inside.OrderByDescending(entry => entry.Key.Start))
        {
            text.Remove(place.Start - start, place.Length).Insert(place.Start - start, replacement);
        }

        return text.ToString().ReplaceLineEndings("\n");
    }
}
