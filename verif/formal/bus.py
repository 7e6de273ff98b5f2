"""The AXI handshakes. Nothing is assumed of the master, not even that it keeps the rules."""

from ..conversion.convert import convert
from .proof import Proof

REPLY_CYCLES = 4  # the longest that a register takes, where a bound is proved
RESPONSE_CYCLES = 2 * (REPLY_CYCLES + 2)  # its own access, and one of the other kind ahead of it
SAMPLE_BITS = 26  # with the valid bit and the pacer's


def _stable(name: str, valid: str, ready: str, payload: str) -> str:
    """What is offered stays, unchanged, until it is taken; a reset withdraws it."""
    return f"""
reg f_{name}_waits = 0, f_{name}_reset = 0;
reg [255:0] f_{name}_was = 0;
always @(posedge clk) begin
    {{f_{name}_waits, f_{name}_reset}} <= {{{valid} && !{ready} && !rst, rst}};
    f_{name}_was <= {{{payload}}};
end
wire assert_{name}_is_stable = !f_{name}_waits || ({valid} && f_{name}_was == {{{payload}}});
wire assert_{name}_is_reset = !(f_{name}_reset && {valid});
wire cover_{name}_waits_and_is_taken = f_{name}_waits && {ready};
"""


def _owed(channel: str, response: str) -> str:
    """`f_<channel>`: transfers that have had no response yet."""
    return f"""
wire f_{channel}_taken = s_axi_{channel}valid && s_axi_{channel}ready;
reg [1:0] f_{channel} = 0;
always @(posedge clk) f_{channel} <= rst ? 0
    : f_{channel} + f_{channel}_taken - (s_axi_{response}valid && s_axi_{response}ready);
wire assert_{channel}_comes_first = f_{channel} != 3
    && (f_{channel} != 0 || !s_axi_{response}valid);
"""


def lite() -> str:
    text = _owed("aw", "b") + _owed("w", "b") + _owed("ar", "r")
    text += _stable("b", "s_axi_bvalid", "s_axi_bready", "s_axi_bresp")
    text += _stable("r", "s_axi_rvalid", "s_axi_rready", "s_axi_rresp, s_axi_rdata")
    text += _stable("access", "request_valid", "reply_valid", "request_write, request_index")
    return f"""{text}
reg [31:0] f_write_at = 0, f_read_at = 0, f_data = 0, f_reply = 0;
reg f_whole = 0, f_wrote = 0, f_read = 0, f_refused = 0;
wire f_writing = request_valid && request_write, f_reading = request_valid && !request_write;
always @(posedge clk) begin
    if (f_aw_taken) f_write_at <= s_axi_awaddr >> 2;
    if (f_ar_taken) f_read_at <= s_axi_araddr >> 2;
    if (f_w_taken) {{f_data, f_whole}} <= {{s_axi_wdata, &s_axi_wstrb}};
    {{f_wrote, f_read}} <= reply_valid && !rst ? {{f_writing, f_reading}} : 0;
    {{f_reply, f_refused}} <= {{reply_data, reply_refused}};
end
wire assert_a_write_is_handed_on = !f_writing || (f_aw == 1 && f_w == 1 && !s_axi_bvalid
    && request_index == f_write_at && request_data == f_data && request_whole == f_whole);
wire assert_a_read_is_handed_on = !f_reading
    || (f_ar == 1 && !s_axi_rvalid && request_index == f_read_at);
wire assert_b_is_the_reply = f_wrote ? s_axi_bvalid && s_axi_bresp == 2 * f_refused
    : !s_axi_bvalid || f_b_waits;
wire assert_r_is_the_reply = f_read
    ? s_axi_rvalid && s_axi_rresp == 2 * f_refused && s_axi_rdata == f_reply
    : !s_axi_rvalid || f_r_waits;
wire cover_both_at_once = s_axi_bvalid && s_axi_rvalid && f_aw == 2 && f_ar == 2;
"""


def lite_responds() -> str:
    text = _owed("aw", "b") + _owed("w", "b") + _owed("ar", "r")
    waits = {
        "register": "request_valid && !reply_valid",
        "write": "f_aw != 0 && f_w != 0 && !s_axi_bvalid",
        "read": "f_ar != 0 && !s_axi_rvalid",
    }
    for name, waiting in waits.items():
        text += f"reg [4:0] f_{name} = 0;\n"
        text += f"always @(posedge clk) f_{name} <= !rst && {waiting} ? f_{name} + 1 : 0;\n"
    return f"""{text}
wire assume_a_register_replies = f_register <= {REPLY_CYCLES};
wire assert_in_time = f_write <= {RESPONSE_CYCLES} && f_read <= {RESPONSE_CYCLES};
wire assert_ready_when_idle = rst || ((f_aw != 0 || s_axi_awready) && (f_w != 0 || s_axi_wready)
    && (f_ar != 0 || s_axi_arready));
wire assert_not_ready_in_reset = !(rst && (s_axi_awready || s_axi_wready || s_axi_arready));
wire cover_a_write_waits_for_a_read = f_write > {REPLY_CYCLES + 2};
wire cover_a_read_waits_for_a_write = f_read > {REPLY_CYCLES + 2};
"""


def stream() -> str:
    (bits,) = (port.bits for port in convert("axi_frames").outputs if port.name == "frame")
    words = bits // SAMPLE_BITS
    return f"""{_stable("frame", "frame_valid", "frame_ready", "frame")}
wire f_taken = s_axis_tvalid && s_axis_tready;
reg [{(words + 1).bit_length() - 1}:0] f_words = 0;  // of this packet, up to one too many
reg [{bits - 1}:0] f_packet = 0;
reg f_whole = 0, f_malformed = 0;
always @(posedge clk) begin
    if (rst || (f_taken && s_axis_tlast)) f_words <= 0;
    else if (f_taken && f_words <= {words}) f_words <= f_words + 1;
    if (f_taken) f_packet[f_words * {SAMPLE_BITS} +: {SAMPLE_BITS}] <= s_axis_tdata;
    f_whole <= !rst && f_taken && s_axis_tlast && f_words == {words - 1};
    f_malformed <= !rst && f_taken && s_axis_tlast && f_words != {words - 1};
end
wire assert_a_frame_for_each_whole_packet = frame_valid == (f_whole || f_frame_waits);
wire assert_the_frame_is_the_packet = !f_whole || frame == f_packet;
wire assert_any_other_is_reported = malformed == f_malformed;
wire assert_ready_unless_a_frame_waits = s_axis_tready == !(frame_valid || rst);
wire cover_a_long_packet = f_words > {words};
wire cover_a_packet_is_dropped = malformed;
"""


PROOFS = (
    Proof("axi_lite", "axi_lite", lite, (r"if \(s_axi_rready\)", "if (1)")),
    Proof("axi_lite_responds", "axi_lite", lite_responds, (r" \|\| \(has_read &&", " || (0 &&")),
    Proof("axi_stream", "axi_frames", stream, ("<= !frame_ready", "<= 0")),
)
