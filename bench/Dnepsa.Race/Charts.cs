using System.Globalization;
using Dnepsa.Tools;
using ScottPlot;
using ScottPlot.TickGenerators;

namespace Dnepsa.Race;

/// <summary>The pictures in the docs.</summary>
internal static class Charts
{
    private static readonly Color[] Inks =
    [
        .. ((string[])["#0072B2", "#D55E00", "#009E73", "#CC79A7", "#555555"]).Select(Color.FromHex),
    ];

    public static void SpeedUps(List<(string Name, double OverLemon, double OverOrTools)> ratios, string path)
    {
        ratios = [.. ratios.Where(row => double.IsFinite(row.OverLemon)).OrderBy(row => row.OverLemon)];
        using Plot plot = new();
        AddBars(row => row.OverLemon, 0.2, Inks[0], "over LEMON's best");
        AddBars(row => row.OverOrTools, -0.2, Inks[1], "over OR-Tools");
        plot.Add.VerticalLine(0, 1.5f, Colors.Black);
        plot.Axes.Left.SetTicks([.. ratios.Select((_, i) => (double)i)], [.. ratios.Select(row => row.Name)]);
        plot.Axes.Bottom.TickGenerator = new NumericAutomatic
        {
            IntegerTicksOnly = true,
            LabelFormatter = power => $"{Math.Pow(2, power):0.##}×",
        };
        plot.Axes.Margins(0.03, 0.02);
        plot.XLabel("Dnepsa's speed-up");
        plot.ShowLegend(Edge.Top);
        plot.SavePng(path, 800, 140 + (26 * ratios.Count));

        void AddBars(
            Func<(string Name, double OverLemon, double OverOrTools), double> ratio,
            double offset,
            Color ink,
            string legend
        ) =>
            plot
                .Add.Bars(
                    ratios
                        .Select(
                            (row, i) =>
                                new Bar
                                {
                                    Position = i + offset,
                                    Value = Math.Log2(ratio(row)),
                                    Size = 0.4,
                                    FillColor = ink,
                                    LineWidth = 0,
                                    Orientation = Orientation.Horizontal,
                                }
                        )
                        .Where(bar => double.IsFinite(bar.Value))
                        .ToArray()
                )
                .LegendText = legend;
    }

    /// <summary>Time against size, a panel for each family.</summary>
    public static void Sizes(List<(string Family, double Nodes, double[] Times)> rows, string path)
    {
        Multiplot panels = new() { Layout = new ScottPlot.MultiplotLayouts.Columns() };
        panels.AddPlots(rows.DistinctBy(row => row.Family).Count());
        foreach ((int panel, var family) in rows.GroupBy(row => row.Family).Index())
        {
            Plot plot = panels.GetPlot(panel);
            foreach ((int i, string solver) in ((string[])["Dnepsa", "LEMON simplex", "LEMON scaling"]).Index())
            {
                AddLine(
                    plot,
                    [.. family.Select(row => Math.Log2(row.Nodes))],
                    [.. family.Select(row => Math.Log10(row.Times[i]))],
                    solver,
                    Inks[i]
                );
            }

            plot.Axes.Bottom.SetTicks(
                [.. family.Select(row => Math.Log2(row.Nodes))],
                [.. family.Select(row => $"{row.Nodes / 1000:0.#}k")]
            );
            plot.Axes.Left.TickGenerator = new NumericAutomatic
            {
                IntegerTicksOnly = true,
                LabelFormatter = power => $"{Math.Pow(10, power):N0}",
            };
            plot.XLabel($"Nodes of {family.Key}");
            plot.YLabel("ms");
            plot.ShowLegend(Alignment.LowerRight);
        }

        panels.SavePng(path, 1080, 380);
    }

    /// <summary>Runs the three studies, keeps their CSV, and plots them.</summary>
    public static void Studies()
    {
        PlotTable(Study("table"));
        PlotDensity(Study("density", "--density"));
        Dictionary<string, double[]> zadeh = Study("zadeh", "--zadeh");
        using Plot plot = new();
        foreach (
            (int i, string name) in (
                (string[])["auto_pivots", "textbook_pivots", "dnsa_pivots", "primal_pivots", "shortest_paths"]
            ).Index()
        )
        {
            AddLine(plot, zadeh["levels"], [.. zadeh[name].Select(Math.Log10)], name.Replace('_', ' '), Inks[i]);
        }

        plot.Axes.Left.TickGenerator = new NumericAutomatic
        {
            IntegerTicksOnly = true,
            LabelFormatter = power => $"{Math.Pow(10, power):N0}",
        };
        Save(plot, "Levels", "Steps", "zadeh");
    }

    private static Dictionary<string, double[]> Study(string name, params string[] options)
    {
        string csv = Path.Join(Report.Folder, $"study-{name}.csv");
        Repository.Run(Repository.Binary, ["study", "--csv", "-o", csv, .. options]).Checked();
        string[][] rows = [.. File.ReadLines(csv).Select(line => line.Split(','))];
        return rows[0]
            .Index()
            .ToDictionary(
                column => column.Item,
                column =>
                    rows[1..]
                        .Select(row =>
                            row[column.Index] is { Length: > 0 } cell
                                ? double.Parse(cell, CultureInfo.InvariantCulture)
                                : double.NaN
                        )
                        .ToArray()
            );
    }

    private static void PlotTable(Dictionary<string, double[]> study)
    {
        using Plot plot = new();
        foreach ((int i, string measure) in ((string[])["iterations", "time"]).Index())
        {
            AddPercentages(plot, study, "nodes", measure, measure, Inks[i]);
            ScottPlot.Plottables.Scatter paper = AddLine(
                plot,
                study["nodes"],
                study[$"paper_{measure}_percent"],
                $"{measure}, in the paper",
                Inks[i]
            );
            (paper.LinePattern, paper.MarkerShape, paper.MarkerSize) = (LinePattern.Dashed, MarkerShape.OpenSquare, 8);
        }

        Save(plot, "Nodes, at 24% density", "DNEPSA as % of DNSA", "table");
    }

    private static void PlotDensity(Dictionary<string, double[]> study)
    {
        using Plot plot = new();
        foreach ((int i, double nodes) in study["nodes"].Distinct().Index())
        {
            var rows = study.ToDictionary(
                column => column.Key,
                column => column.Value.Where((_, row) => study["nodes"][row] == nodes).ToArray()
            );
            AddPercentages(plot, rows, "density_percent", "iterations", $"{nodes} nodes", Inks[i]);
        }

        Save(plot, "Density in %", "DNEPSA's iterations as % of DNSA's", "density");
    }

    private static void AddPercentages(
        Plot plot,
        Dictionary<string, double[]> study,
        string x,
        string measure,
        string legend,
        Color ink
    )
    {
        plot.Add.HorizontalLine(100, 1, Colors.Black);
        AddLine(plot, study[x], study[$"{measure}_percent"], legend, ink);
        plot.Add.ErrorBar(study[x], study[$"{measure}_percent"], study[$"{measure}_percent_ci"]).Color = ink;
    }

    private static ScottPlot.Plottables.Scatter AddLine(Plot plot, double[] xs, double[] ys, string legend, Color ink)
    {
        ScottPlot.Plottables.Scatter line = plot.Add.Scatter(
            xs.Zip(ys, (x, y) => new Coordinates(x, y)).Where(point => double.IsFinite(point.Y)).ToArray(),
            ink
        );
        (line.LegendText, line.LineWidth) = (legend, 2);
        return line;
    }

    private static void Save(Plot plot, string x, string y, string name)
    {
        plot.XLabel(x);
        plot.YLabel(y);
        plot.ShowLegend(Alignment.UpperRight);
        plot.SavePng(Path.Join(Report.Folder, $"study-{name}.png"), 760, 420);
    }
}
