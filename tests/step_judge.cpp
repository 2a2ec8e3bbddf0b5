// Prints what Open CASCADE makes of a STEP file, as JSON.
#include <BRepCheck_Analyzer.hxx>
#include <BRepGProp.hxx>
#include <GProp_GProps.hxx>
#include <Message.hxx>
#include <Message_Messenger.hxx>
#include <STEPControl_Reader.hxx>
#include <ShapeAnalysis_ShapeTolerance.hxx>
#include <TopExp_Explorer.hxx>
#include <TopoDS_Shape.hxx>

#include <cstdio>

int main(int argc, char **argv) {
    Message::DefaultMessenger()->ChangePrinters().Clear();
    STEPControl_Reader reader;
    if (argc != 2 || reader.ReadFile(argv[1]) != IFSelect_RetDone)
        return 1;
    reader.TransferRoots();
    const TopoDS_Shape shape = reader.OneShape();
    if (shape.IsNull())
        return 1;

    // Only this integrator takes a spline span by span.
    int solids = 0;
    double volume = 0;
    for (TopExp_Explorer solid(shape, TopAbs_SOLID); solid.More(); solid.Next(), solids++) {
        GProp_GProps properties;
        BRepGProp::VolumePropertiesGK(solid.Current(), properties, 1e-4, false, true);
        volume += properties.Mass();
    }
    std::printf("{\"valid\": %s, \"solids\": %d, \"volume\": %.12g, \"tolerance\": %.3g}\n",
                BRepCheck_Analyzer(shape).IsValid() ? "true" : "false", solids, volume,
                ShapeAnalysis_ShapeTolerance().Tolerance(shape, 1));
    return 0;
}
