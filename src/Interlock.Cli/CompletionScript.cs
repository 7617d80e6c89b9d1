using System.CommandLine;

namespace Interlock.Cli;

/// <summary>Completion as a script with all the words in it, so that a key press starts no process. Anything else completes as a file.</summary>
internal static class CompletionScript
{
    public static string For(string shell, IList<Command> commands) =>
        shell switch
        {
            "fish" => Fish(commands),
            "zsh" =>
                $"(( $+functions[compdef] )) || {{ autoload -Uz compinit && compinit; }}\nautoload -Uz bashcompinit && bashcompinit\n{Bash(commands)}",
            _ => Bash(commands),
        };

    private static string? ValuesOf(Option option) =>
        option.HelpName is { } names && names.Contains('|') && names.All(letter => !char.IsUpper(letter))
            ? names.Replace('|', ' ')
            : null;

    private static string Bash(IList<Command> commands) =>
        $$"""
            _interlock() {
              local word=${COMP_WORDS[COMP_CWORD]} offered=
              case "${COMP_WORDS[COMP_CWORD-1]}" in
            {{string.Concat(
                commands.SelectMany(command => command.Options).Distinct().Where(option =>
                    ValuesOf(option) is not null
                ).Select(option => $"    {option.Name}) offered='{ValuesOf(option)}' ;;\n")
            )}}  esac
              case "${COMP_WORDS[1]} $word" in
            {{string.Concat(
                commands.Select(command =>
                    $"    '{command.Name} -'*) offered='{string.Join(' ', command.Options.Select(option => option.Name).Append("--help"))}' ;;\n"
                )
            )}}  esac
              [ "$COMP_CWORD" -ne 1 ] || offered='{{string.Join(
                ' ',
                commands.Select(command => command.Name)
            )}} --help --version'
              COMPREPLY=($(compgen -W "$offered" -- "$word"))
            }
            complete -o default -F _interlock interlock

            """;

    private static string Fish(IList<Command> commands)
    {
        static string Quoted(string? text) => $"'{text?.Replace("'", @"\'", StringComparison.Ordinal)}'";
        static string Flag(Option option) =>
            $"{(option.Name[1] == '-' ? "-l" : "-s")} {option.Name.TrimStart('-')}{(ValuesOf(option) is { } values ? $" -x -a '{values}'" : option.Arity.MinimumNumberOfValues > 0 ? " -r" : "")}";
        return string.Concat(
            commands.SelectMany(command =>
                command
                    .Options.Select(option =>
                        $"complete -c interlock -n '__fish_seen_subcommand_from {command.Name}' {Flag(option)} -d {Quoted(option.Description)}\n"
                    )
                    .Prepend(
                        $"complete -c interlock -n __fish_use_subcommand -f -a {command.Name} -d {Quoted(command.Description)}\n"
                    )
            )
        );
    }
}
