using System.Globalization;
using Microsoft.CodeAnalysis;

namespace UPure.Generators;

/// <summary>Reads options from the parameters of a record.</summary>
internal sealed class OptionParser(List<Problem> problems)
{
    public OptionsInfo Parse(INamedTypeSymbol record, IEnumerable<string> hostOptions)
    {
        var constructor = record.InstanceConstructors
            .Where(candidate => candidate.IsReachable())
            .OrderByDescending(candidate => candidate.Locations.Intersect(record.Locations).Any())
            .ThenByDescending(candidate => candidate.Parameters.Length)
            .FirstOrDefault();
        if (constructor is null || record.IsAbstract)
        {
            problems.Add(Problem.At(record, Rules.NoUsableConstructor, record.Name, "it is abstract or cannot be reached"));
            return new(record.FullName(), new([]));
        }

        problems.AddRange(record.GetMembers().OfType<IPropertySymbol>()
            .Where(property => property.SetMethod?.IsReachable() == true && !property.IsStatic)
            .Where(property => constructor.Parameters.All(parameter => Names.Snake(parameter.Name) != Names.Snake(property.Name)))
            .Select(property => Problem.At(property, Rules.PropertyIsNoOption, property.Name, record.Name)));

        var taken = new HashSet<string>(hostOptions);
        problems.AddRange(constructor.Parameters
            .Where(parameter => !taken.Add(Names.Snake(parameter.Name)))
            .Select(parameter => Problem.At(parameter, Rules.OptionNameTaken, Names.Snake(parameter.Name))));

        var documentation = new Documentation(record);
        return new(
            record.FullName(),
            new(constructor.Parameters.Select(parameter => Parse(parameter, documentation)).OfType<OptionInfo>()));
    }

    private OptionInfo? Parse(IParameterSymbol parameter, Documentation documentation)
    {
        var type = parameter.Type is INamedTypeSymbol { OriginalDefinition.SpecialType: SpecialType.System_Nullable_T } nullable
            ? nullable.TypeArguments[0]
            : parameter.Type;
        if (FormOf(type, parameter) is not { } form)
        {
            problems.Add(Problem.At(parameter, Rules.UnsupportedOptionType, parameter.Name, parameter.Type.ToDisplayString()));
            return null;
        }

        CheckPlacement(
            parameter, "Bounds", form is OptionForm.Integer or OptionForm.Number or OptionForm.IntegerOrAuto, "a number");
        CheckPlacement(parameter, "Path", form is OptionForm.Path, "a string");
        CheckPlacement(parameter, "DefaultPlugin", form is OptionForm.Strategy, "an IStrategy");

        IFieldSymbol[] members =
            form is OptionForm.Choice ? [.. type.GetMembers().OfType<IFieldSymbol>().Where(field => field.IsConst)] : [];
        object? fallback = DefaultOf(parameter, form, members);
        var option = new OptionInfo(
            Names.Snake(parameter.Name),
            form,
            type.FullName(),
            documentation.Parameter(parameter.Name),
            fallback,
            Required: fallback is null && !parameter.HasExplicitDefaultValue
                && parameter.NullableAnnotation != NullableAnnotation.Annotated,
            OmittedAtDefault: parameter.SdkAttribute("OmittedAtDefault") is not null,
            Bound(parameter, 0),
            Bound(parameter, 1),
            new(members.Select(member => new ChoiceInfo(Names.Kebab(member.Name), member.Name))));
        CheckRange(parameter, option);
        return option;
    }

    private static OptionForm? FormOf(ITypeSymbol type, IParameterSymbol parameter) => type.SpecialType switch
    {
        SpecialType.System_Int32 => OptionForm.Integer,
        SpecialType.System_Double => OptionForm.Number,
        SpecialType.System_Boolean => OptionForm.Boolean,
        SpecialType.System_String => parameter.SdkAttribute("Path") is null ? OptionForm.Text : OptionForm.Path,
        _ when type.TypeKind == TypeKind.Enum => OptionForm.Choice,
        _ when type.IsSdk("IntOrAuto") => OptionForm.IntegerOrAuto,
        _ when type.IsSdk("IStrategy") => OptionForm.Strategy,
        _ => null,
    };

    private static object? DefaultOf(IParameterSymbol parameter, OptionForm form, IFieldSymbol[] members) => form switch
    {
        OptionForm.Strategy => parameter.SdkAttribute("DefaultPlugin")?.ConstructorArguments.FirstOrDefault().Value,
        _ when !parameter.HasExplicitDefaultValue => null,
        OptionForm.IntegerOrAuto when parameter.Type.IsSdk("IntOrAuto") => "auto",
        OptionForm.Choice => members
            .Where(member => Equals(member.ConstantValue, parameter.ExplicitDefaultValue))
            .Select(member => Names.Kebab(member.Name))
            .FirstOrDefault() ?? parameter.ExplicitDefaultValue,
        _ => parameter.ExplicitDefaultValue,
    };

    private static double? Bound(IParameterSymbol parameter, int index) =>
        parameter.SdkAttribute("Bounds")?.ConstructorArguments.ElementAtOrDefault(index).Value is double bound
        && !double.IsInfinity(bound)
            ? bound
            : null;

    private void CheckPlacement(IParameterSymbol parameter, string attribute, bool fits, string needed)
    {
        if (!fits && parameter.SdkAttribute(attribute) is not null)
        {
            problems.Add(Problem.At(parameter, Rules.MisplacedAttribute, attribute, parameter.Name, needed));
        }
    }

    private void CheckRange(IParameterSymbol parameter, OptionInfo option)
    {
        double minimum = option.Minimum ?? double.MinValue, maximum = option.Maximum ?? double.MaxValue;
        double? number = option.Default is int or double ? Convert.ToDouble(option.Default, CultureInfo.InvariantCulture) : null;
        FormattableString? fault = option switch
        {
            _ when !(minimum <= maximum) => $"no number lies between {minimum} and {maximum}",
            { Form: OptionForm.Choice, Default: not (null or string) } =>
                $"its default {option.Default} is no member of the enum",
            { Default: double value } when double.IsNaN(value) || double.IsInfinity(value) =>
                $"its default is not a finite number",
            _ when number < minimum => $"its default {number} is below the minimum {minimum}",
            _ when number > maximum => $"its default {number} is above the maximum {maximum}",
            _ => null as FormattableString,
        };
        if (fault is not null)
        {
            problems.Add(Problem.At(parameter, Rules.DefaultOutOfRange, parameter.Name, FormattableString.Invariant(fault)));
        }
    }
}
