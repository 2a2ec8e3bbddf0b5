// From a STEP or IGES file to parts: the assembly tree, names and colours, and sewing.
#include "import.hpp"

#include <BRepBndLib.hxx>
#include <BRepBuilderAPI_Sewing.hxx>
#include <BRep_Tool.hxx>
#include <Bnd_Box.hxx>
#include <IGESCAFControl_Reader.hxx>
#include <IGESData_IGESEntity.hxx>
#include <Interface_InterfaceModel.hxx>
#include <Message.hxx>
#include <Message_Messenger.hxx>
#include <NCollection_DataMap.hxx>
#include <STEPCAFControl_Reader.hxx>
#include <StepShape_ConnectedFaceSet.hxx>
#include <StepShape_Face.hxx>
#include <TDF_LabelMapHasher.hxx>
#include <TDataStd_Name.hxx>
#include <TDocStd_Document.hxx>
#include <TopExp_Explorer.hxx>
#include <TopTools_ShapeMapHasher.hxx>
#include <TopoDS.hxx>
#include <TransferBRep.hxx>
#include <Transfer_TransientProcess.hxx>
#include <XCAFDoc_ColorTool.hxx>
#include <XCAFDoc_DocumentTool.hxx>
#include <XCAFDoc_ShapeTool.hxx>
#include <XSControl_TransferReader.hxx>
#include <XSControl_WorkSession.hxx>
#include <stdexcept>
#include <strings.h>

namespace {

using Color = std::optional<Quantity_Color>;
constexpr int deepest = 200;
constexpr size_t most_placements = 1000000;
constexpr double sewing_share = 2e-5; // of the diagonal

bool is_face(const Handle(Standard_Transient) & entity) {
    const auto iges = Handle(IGESData_IGESEntity)::DownCast(entity);
    return iges ? iges->TypeNumber() == 143 || iges->TypeNumber() == 144 || iges->TypeNumber() == 510
                : entity->IsKind(STANDARD_TYPE(StepShape_Face));
}

std::string find_losses(const Handle(XSControl_WorkSession) & session) {
    const auto model = session->Model();
    const auto process = session->TransferReader()->TransientProcess();
    std::string messages;
    for (int i = 1; i <= model->NbEntities(); i++) {
        const auto &entity = model->Value(i);
        const std::string label = is_face(entity) || entity->IsKind(STANDARD_TYPE(StepShape_ConnectedFaceSet))
                                      ? model->StringLabel(entity)->ToCString()
                                      : "";
        if (is_face(entity) && (model->IsErrorEntity(i) || process->IsBound(entity)) &&
            TransferBRep::ShapeResult(process, entity).IsNull())
            messages += "-the face " + label + " could not be read\n";
        const auto shell = Handle(StepShape_ConnectedFaceSet)::DownCast(entity);
        for (int k = 1; shell && shell->CfsFaces() && k <= shell->NbCfsFaces(); k++)
            if (!shell->CfsFacesValue(k))
                messages += "-face " + std::to_string(k) + " of the shell " + label + " is missing from the file\n";
    }
    return messages;
}

std::string transfer(const std::string &path, Handle(TDocStd_Document) & document) {
    Message::DefaultMessenger()->ChangePrinters().Clear();
    if (!strncasecmp(path.c_str() + path.rfind('.') + 1, "ig", 2)) {
        IGESCAFControl_Reader reader;
        if (reader.ReadFile(path.c_str()) != IFSelect_RetDone)
            throw std::runtime_error("this is not an IGES file, or it is damaged");
        reader.SetLayerMode(false);
        return reader.Transfer(document) ? find_losses(reader.WS()) : "";
    }
    STEPCAFControl_Reader reader;
    if (reader.ReadFile(path.c_str()) != IFSelect_RetDone)
        throw std::runtime_error("this is not a STEP file, or it is damaged or cut short");
    reader.SetLayerMode(false);
    reader.SetPropsMode(false);
    reader.SetGDTMode(false);
    reader.SetMatMode(false);
    reader.SetViewMode(false);
    reader.SetSHUOMode(false);
    return reader.Transfer(document) ? find_losses(reader.Reader().WS()) : "";
}

std::string name_of(const TDF_Label &label) {
    Handle(TDataStd_Name) name;
    if (!label.FindAttribute(TDataStd_Name::GetID(), name))
        return "";
    std::string text = TCollection_AsciiString(name->Get()).ToCString();
    for (const char *made_up : {"=>[", "SOLID", "SHELL", "COMPOUND", "FACE", "Open CASCADE STEP"})
        if (text.rfind(made_up, 0) == 0 && (text == made_up || *made_up == '=' || made_up[1] == 'p'))
            return "";
    return text;
}

struct Leaf {
    TDF_Label label;
    Color color;
    std::string name;
    std::vector<gp_Trsf> placements;
};

class Tree {
  public:
    explicit Tree(const Handle(TDocStd_Document) & document)
        : colors(XCAFDoc_DocumentTool::ColorTool(document->Main())) {
        TDF_LabelSequence roots;
        XCAFDoc_DocumentTool::ShapeTool(document->Main())->GetFreeShapes(roots);
        for (const TDF_Label &root : roots)
            descend(root, gp_Trsf(), {}, "", 0);
    }

    std::vector<Leaf> leaves;

    // Its solids' faces go to the part, and the others are returned.
    std::vector<Face> take_faces(const Leaf &leaf, Part &part) const {
        NCollection_DataMap<TopoDS_Shape, Quantity_Color, TopTools_ShapeMapHasher> painted;
        TDF_LabelSequence pieces;
        XCAFDoc_ShapeTool::GetSubShapes(leaf.label, pieces);
        for (const bool single_faces : {false, true})
            for (const TDF_Label &piece : pieces) {
                const TopoDS_Shape shape = XCAFDoc_ShapeTool::GetShape(piece);
                const Color color = shape.IsNull() || (shape.ShapeType() == TopAbs_FACE) != single_faces
                                        ? Color()
                                        : color_of(piece, {});
                for (TopExp_Explorer face(shape, TopAbs_FACE); color && face.More(); face.Next())
                    painted.Bind(face.Current(), *color);
            }
        const auto faces_of = [&](const TopoDS_Shape &shape, TopAbs_ShapeEnum outside) {
            std::vector<Face> faces;
            for (TopExp_Explorer face(shape, TopAbs_FACE, outside); face.More(); face.Next())
                faces.push_back({TopoDS::Face(face.Current()),
                                 painted.IsBound(face.Current()) ? Color(painted(face.Current())) : leaf.color, ""});
            return faces;
        };
        const TopoDS_Shape whole = XCAFDoc_ShapeTool::GetShape(leaf.label);
        for (TopExp_Explorer solid(whole, TopAbs_SOLID); solid.More(); solid.Next())
            part.groups.push_back(faces_of(solid.Current(), TopAbs_SHAPE));
        return faces_of(whole, TopAbs_SOLID);
    }

  private:
    Handle(XCAFDoc_ColorTool) colors;
    NCollection_DataMap<TDF_Label, std::vector<size_t>, TDF_LabelMapHasher> seen;
    size_t visits = 0;

    Color color_of(const TDF_Label &label, const Color &otherwise) const {
        Quantity_Color color;
        return colors->GetColor(label, XCAFDoc_ColorSurf, color) || colors->GetColor(label, XCAFDoc_ColorGen, color)
                   ? Color(color)
                   : otherwise;
    }

    void descend(const TDF_Label &use, const gp_Trsf &outer, const Color &inherited, const std::string &above,
                 int depth) {
        if (depth > deepest || ++visits > most_placements)
            throw std::runtime_error("the assembly is past the limit of 200 levels, or of a million components");
        TDF_Label label = use;
        const gp_Trsf place = XCAFDoc_ShapeTool::GetReferredShape(use, label)
                                  ? outer * XCAFDoc_ShapeTool::GetLocation(use).Transformation()
                                  : outer;
        const Color color = color_of(use, color_of(label, inherited));
        const std::string name = name_of(label).empty() ? above : name_of(label);
        TDF_LabelSequence components;
        if (XCAFDoc_ShapeTool::IsAssembly(label) && XCAFDoc_ShapeTool::GetComponents(label, components)) {
            for (const TDF_Label &component : components)
                descend(component, place, color, name, depth + 1);
            return;
        }
        if (!seen.IsBound(label))
            seen.Bind(label, {});
        for (const size_t index : seen(label))
            if (leaves[index].color == color &&
                std::abs(leaves[index].placements[0].ScaleFactor()) == std::abs(place.ScaleFactor())) {
                leaves[index].placements.push_back(place);
                return;
            }
        seen(label).push_back(leaves.size());
        leaves.push_back({label, color, name, {place}});
    }
};

std::vector<Face> sewn(std::vector<Face> faces) {
    Bnd_Box box;
    for (const Face &face : faces)
        BRepBndLib::Add(face.shape, box);
    if (box.IsVoid() || box.IsOpen())
        return faces;
    BRepBuilderAPI_Sewing sewing(sewing_share * std::sqrt(box.SquareExtent()));
    for (const Face &face : faces)
        sewing.Add(face.shape);
    try {
        sewing.Perform();
    } catch (const Standard_Failure &) {
        return faces; // their edges stay open, and are counted
    }
    std::vector<Face> result;
    for (const Face &face : faces)
        for (TopExp_Explorer own(sewing.IsModified(face.shape) ? sewing.Modified(face.shape) : face.shape, TopAbs_FACE);
             own.More(); own.Next())
            result.push_back({TopoDS::Face(own.Current()), face.color, face.name});
    return result;
}

} // namespace

Import read_file(const std::string &path) {
    Handle(TDocStd_Document) &document =
        *new Handle(TDocStd_Document)(new TDocStd_Document("MDTV-XCAF")); // lives to the end
    XCAFDoc_DocumentTool::Set(document->Main());
    XCAFDoc_DocumentTool::SetLengthUnit(document, 0.001);
    Import import = {{}, transfer(path, document)};
    const Tree tree(document);
    std::vector<Face> loose; // that are placed once, and may have come as a part each
    for (const Leaf &leaf : tree.leaves) {
        Part part = {leaf.name, {}, leaf.placements};
        std::vector<Face> own = tree.take_faces(leaf, part);
        if (leaf.placements.size() == 1 && leaf.placements[0].ScaleFactor() == 1)
            for (const Face &face : own)
                loose.push_back({leaf.placements[0].Form() == gp_Identity
                                     ? face.shape
                                     : TopoDS::Face(face.shape.Moved(leaf.placements[0])),
                                 face.color, leaf.name});
        else if (!own.empty())
            part.groups.push_back(sewn(own));
        if (!part.groups.empty())
            import.parts.push_back(part);
    }
    if (!loose.empty())
        import.parts.push_back({"", {sewn(loose)}, { gp_Trsf() }});
    if (import.parts.empty())
        throw std::runtime_error(
            "the importer found no face in it; it may hold only curves, points or a mesh, or be damaged");
    return import;
}
