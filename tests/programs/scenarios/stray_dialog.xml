<?xml version="1.0" encoding="UTF-8"?>
<!-- Dave registers, and then names himself as the other end of a dialog. The core must not send it back to him. -->
<scenario name="stray dialog">
  <send retrans="500"><![CDATA[
      REGISTER sip:ims.example.org SIP/2.0
      Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
      Max-Forwards: 70
      From: <sip:dave@ims.example.org>;tag=[pid]
      To: <sip:dave@ims.example.org>
      Call-ID: [call_id]
      CSeq: 2 REGISTER
      Contact: <sip:dave@[local_ip]:[local_port];transport=[transport]>
      Expires: 600
      Content-Length: 0

  ]]></send>
  <recv response="401" auth="true"/>
  <send retrans="500"><![CDATA[
      REGISTER sip:ims.example.org SIP/2.0
      Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
      Max-Forwards: 70
      From: <sip:dave@ims.example.org>;tag=[pid]
      To: <sip:dave@ims.example.org>
      Call-ID: [call_id]
      CSeq: 3 REGISTER
      Contact: <sip:dave@[local_ip]:[local_port];transport=[transport]>
      Expires: 600
      [authentication username=dave password=dave-password]
      Content-Length: 0

  ]]></send>
  <recv response="200"/>

  <send retrans="500"><![CDATA[
      BYE sip:dave@[local_ip]:[local_port] SIP/2.0
      Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
      Max-Forwards: 70
      From: <sip:dave@ims.example.org>;tag=[pid]
      To: <sip:mcptt-pf@mcptt.example.org>;tag=made-up
      Call-ID: [call_id]
      CSeq: 4 BYE
      Content-Length: 0

  ]]></send>
  <recv response="481"/>
</scenario>
