using System.Globalization;
using System.Text.Json;

namespace Interlock.Output.Json;

/// <summary>The keys of a report that hold a controller's rules and its cost.</summary>
internal static class ControlJson
{
    public static void Write(Utf8JsonWriter json, Report report)
    {
        if (report.Rules.Count > 0)
        {
            json.WriteObjects("rules", report.Rules, WriteRule);
        }

        if (report.Cost is { } cost)
        {
            json.WriteStartObject("cost");
            json.WriteIfPresent("statesWithout", cost.StatesWithout?.ToString(CultureInfo.InvariantCulture));
            json.WriteIfPresent("statesWith", cost.StatesWith?.ToString(CultureInfo.InvariantCulture));
            json.WriteIfPresent("losses", cost.Losses);
            json.WriteEndObject();
        }
    }

    private static void WriteRule(Utf8JsonWriter json, ControlRule rule)
    {
        string action = rule.Action switch
        {
            RuleAction.Block => "block",
            RuleAction.Set => "set",
            _ => "forbidStart",
        };
        json.WriteString("action", action);
        json.WriteString("target", rule.Target);
        json.WriteIfPresent("value", rule.Value);
        json.WriteString("condition", rule.Condition);
        json.WriteString("requirement", rule.Requirement);
        json.WriteString("text", rule.ToString());
    }
}
