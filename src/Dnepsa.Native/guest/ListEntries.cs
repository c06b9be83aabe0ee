using System.Collections.Generic;
using System.IO;
using System.Linq;
using System.Text.RegularExpressions;

/// <summary>A build step. It reads dnepsa.h, and lists its functions for the C front and for the linker.</summary>
public sealed class ListEntries : Microsoft.Build.Utilities.Task
{
    public string Header { get; set; } = "";

    /// <summary>
    /// Gets entries.inc for the front, renames for Linux's objcopy, and front.def for Windows' linker.
    /// </summary>
    public string Folder { get; set; } = "";

    public override bool Execute()
    {
        const string Declaration = @"^DNEPSA_API ([^(]*?)(dnepsa_\w+)\(([^;]*)\);";
        var entries = new List<string>();
        var renames = new List<string>();
        var exports = new List<string> { "EXPORTS", "guest_version_if_runnable" };
        foreach (Match match in Regex.Matches(File.ReadAllText(Header), Declaration, RegexOptions.Multiline))
        {
            string name = match.Groups[2].Value;
            entries.Add(Entry(match.Groups[1].Value.Trim(), name, Regex.Replace(match.Groups[3].Value, @"\s+", " ")));
            renames.Add($"{name} managed_{name}");
            exports.Add($"{name}=front_{name}");
        }

        File.WriteAllLines(Path.Combine(Folder, "entries.inc"), entries);
        File.WriteAllLines(Path.Combine(Folder, "renames"), renames);
        File.WriteAllLines(Path.Combine(Folder, "front.def"), exports);
        return true;
    }

    // A function without a result is listed with int as its managed type, and with (void) as its way to return.
    private static string Entry(string type, string name, string parameters)
    {
        string[] declared = parameters == "void" ? new string[0] : Regex.Split(parameters, ", ");
        string[] names = declared.Select(parameter => Regex.Match(parameter, @"\w+$").Value).ToArray();
        string arguments = string.Join(", ", names);
        string fields = string.Concat(declared.Select(parameter => parameter + "; "));
        string stored = string.Join(", ", names.Select(field => "call->" + field));
        string result = type == "void" ? "int, (void)" : type + ", return";
        string failure = "0";
        if (type.Contains("char"))
        {
            failure = "\"\"";
        }
        else if (type == "int32_t")
        {
            failure = "DNEPSA_ERROR_MEMORY";
        }

        string macro = name == "dnepsa_last_message" ? "MESSAGE_ENTRY" : "ENTRY";
        return $"{macro}({type}, {result}, {failure}, {name}, ({parameters}), ({arguments}), ({fields}), ({stored}))";
    }
}
