using Interlock.Core.Control;
using Interlock.Languages.Smv.Syntax;

namespace Interlock.Languages.Smv;

/// <summary>
/// Lets a host of format 1 be read together with a controller's file. That file now has a copy of the design too, whose
/// modules would be declared twice. The host's are the ones that are meant.
/// </summary>
internal static class HostedController
{
    public static void DropCopyOfDesign(List<Module> modules)
    {
        var namesakes = modules.GroupBy(module => module.Name.Text).Where(same => same.Count() > 1);
        if (namesakes.Any(same => same.Any(IsCopy) && !same.All(IsCopy)))
        {
            modules.RemoveAll(IsCopy);
        }
    }

    private static bool IsCopy(Module module)
    {
        var before = module.Name.Place.Source.Content.AsSpan(0, module.Name.Place.Start);
        return before.LastIndexOf(CodeMarks.DesignStart) > before.LastIndexOf(CodeMarks.DesignEnd);
    }
}
