#include "stack/keys/sakke_parameters.hpp"

#include "stack/keys/hex.hpp"

namespace mcptt::keys::sakke {
namespace {

constexpr std::string_view p_digits =
    "997ABB1F0A563FDA65C61198DAD0657A416C0CE19CB48261BE9AE358B3E01A2E"
    "F40AAB27E2FC0F1B228730D531A59CB0E791B39FF7C88A19356D27F4A666A6D0"
    "E26C6487326B4CD4512AC5CD65681CE1B6AFF4A831852A82A7CF3C521C3C09AA"
    "9F94D6AF56971F1FFCE3E82389857DB080C5DF10AC7ACE87666D807AFEA85FEB";
constexpr std::string_view base_x_digits =
    "53FC09EE332C29AD0A7990053ED9B52A2B1A2FD60AEC69C698B2F204B6FF7CBF"
    "B5EDB6C0F6CE2308AB10DB9030B09E1043D5F22CDB9DFA55718BD9E7406CE890"
    "9760AF765DD5BCCB337C86548B72F2E1A702C3397A60DE74A7C1514DBA66910D"
    "D5CFB4CC80728D87EE9163A5B63F73EC80EC46C4967E0979880DC8ABEAE63895";
constexpr std::string_view base_y_digits =
    "0A8249063F6009F1F9F1F0533634A135D3E82016029906963D778D821E141178"
    "F5EA69F4654EC2B9E7F7F5E5F0DE55F66B598CCF9A140B2E416CFF0CA9E032B9"
    "70DAE117AD547C6CCAD696B5B7652FE0AC6F1E80164AA989492D979FC5A4D5F2"
    "13515AD7E9CB99A980BDAD5AD5BB4636ADB9B5706A67DCDE75573FD71BEF16D7";
constexpr std::string_view g_digits =
    "66FC2A432B6EA392148F15867D623068C6A87BD1FB94C41E27FABE658E015A87"
    "371E94744C96FEDA449AE9563F8BC446CBFDA85D5D00EF577072DA8F541721BE"
    "EE0FAED1828EAB90B99DFB0138C7843355DF0460B4A9FD74B4F1A32BCAFA1FFA"
    "D682C033A7942BCCE3720F20B9B7B0403C8CAE87B7A0042ACDE0FAB36461EA46";

Number constant(std::string_view digits) { return Number(from_hex(digits)->view()); }

Curve curve_over(const Number& p) {
  Number a = p;
  must(BN_sub_word(a.get(), 3));
  Number q = p;
  must(BN_add_word(q.get(), 1));
  must(BN_rshift(q.get(), q.get(), 2));
  Curve::Group group(must(EC_GROUP_new_curve_GFp(p.get(), a.get(), Number().get(), nullptr)));
  const Point base(must(EC_POINT_new(group.get())));
  must(EC_POINT_set_affine_coordinates(group.get(), base.get(), constant(base_x_digits).get(),
                                       constant(base_y_digits).get(), nullptr));
  must(EC_GROUP_set_generator(group.get(), base.get(), q.get(), Number::of(4).get()));
  return Curve(std::move(group));
}

}  // namespace

const Parameters& parameters() {
  static const Parameters set{Modulus(constant(p_digits).get()), curve_over(constant(p_digits)),
                              constant(g_digits)};
  return set;
}

}  // namespace mcptt::keys::sakke
