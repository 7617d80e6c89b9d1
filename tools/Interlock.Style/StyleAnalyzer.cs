using System.Collections.Immutable;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Diagnostics;

namespace Interlock.Style;

/// <summary>Applies <see cref="StyleRules"/> to every file in the build.</summary>
[DiagnosticAnalyzer(LanguageNames.CSharp)]
public sealed class StyleAnalyzer : DiagnosticAnalyzer
{
    /// <inheritdoc/>
    public override ImmutableArray<DiagnosticDescriptor> SupportedDiagnostics { get; } =
    [.. StyleRules.All.Select(rule => rule.Descriptor)];

    /// <inheritdoc/>
    public override void Initialize(AnalysisContext context)
    {
        context.ConfigureGeneratedCodeAnalysis(GeneratedCodeAnalysisFlags.None);
        context.EnableConcurrentExecution();
        context.RegisterSyntaxTreeAction(Analyze);
    }

    private static void Analyze(SyntaxTreeAnalysisContext context)
    {
        foreach (var node in context.Tree.GetRoot(context.CancellationToken).DescendantNodes())
        {
            foreach (var rule in StyleRules.All)
            {
                if (rule.IsBrokenBy(node))
                {
                    context.ReportDiagnostic(Diagnostic.Create(rule.Descriptor, node.GetLocation()));
                }
            }
        }
    }
}
