using System.CommandLine;
using System.Text;

namespace Interlock.Cli.Commands;

/// <summary>
/// Writes a shell's completion script. The script has all commands, options and fixed values in it, so that a key
/// press starts no process. Anything else completes as a file.
/// </summary>
internal static class CompletionScript
{
    /// <summary>Lets zsh run the script for bash.</summary>
    private const string ZshPrelude =
        "(( $+functions[compdef] )) || { autoload -Uz compinit && compinit; }\n"
        + "autoload -Uz bashcompinit && bashcompinit\n";

    public static string For(string shell, IList<Command> commands) =>
        shell switch
        {
            "fish" => Fish(commands),
            "zsh" => ZshPrelude + Bash(commands),
            _ => Bash(commands),
        };

    /// <summary>The words of an option whose help is like <c>auto|bdd</c>. Capitals mark a placeholder.</summary>
    private static string? FixedValuesOf(Option option) =>
        option.HelpName is { } names && names.Contains('|') && !names.Any(char.IsUpper)
            ? names.Replace('|', ' ')
            : null;

    private static string Bash(IList<Command> commands)
    {
        StringBuilder valueCases = new();
        foreach (var option in commands.SelectMany(command => command.Options).Distinct())
        {
            if (FixedValuesOf(option) is { } values)
            {
                valueCases.Append(BashCase(option.Name, values));
            }
        }

        StringBuilder optionCases = new();
        foreach (var command in commands)
        {
            string options = string.Join(' ', command.Options.Select(option => option.Name).Append("--help"));
            optionCases.Append(BashCase($"'{command.Name} -'*", options));
        }

        string commandNames = string.Join(' ', commands.Select(command => command.Name));
        return $$"""
            _interlock() {
              local word=${COMP_WORDS[COMP_CWORD]} offered=
              case "${COMP_WORDS[COMP_CWORD-1]}" in
            {{valueCases}}  esac
              case "${COMP_WORDS[1]} $word" in
            {{optionCases}}  esac
              [ "$COMP_CWORD" -ne 1 ] || offered='{{commandNames}} --help --version'
              COMPREPLY=($(compgen -W "$offered" -- "$word"))
            }
            complete -o default -F _interlock interlock

            """;
    }

    private static string BashCase(string pattern, string words) => $"    {pattern}) offered='{words}' ;;\n";

    private static string Fish(IList<Command> commands)
    {
        StringBuilder script = new();
        foreach (var command in commands)
        {
            script.Append(FishRule("__fish_use_subcommand", $"-f -a {command.Name}", command.Description));
            foreach (var option in command.Options)
            {
                string condition = $"'__fish_seen_subcommand_from {command.Name}'";
                script.Append(FishRule(condition, FishFlags(option), option.Description));
            }
        }

        return script.ToString();
    }

    private static string FishRule(string condition, string flags, string? description)
    {
        string? escaped = description?.Replace("'", @"\'", StringComparison.Ordinal);
        return $"complete -c interlock -n {condition} {flags} -d '{escaped}'\n";
    }

    private static string FishFlags(Option option)
    {
        bool isLong = option.Name[1] == '-';
        string name = $"{(isLong ? "-l" : "-s")} {option.Name.TrimStart('-')}";
        if (FixedValuesOf(option) is { } values)
        {
            return $"{name} -x -a '{values}'";
        }

        return option.Arity.MinimumNumberOfValues > 0 ? $"{name} -r" : name;
    }
}
